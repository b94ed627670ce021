# tasks.py does the work, so that it also runs where there is no make.
PYTHON ?= python3
export ROITMAN

.PHONY: book site lab test quick lint audit bench refresh lock

book site quick lint lock:
	@$(PYTHON) tasks.py $@

test audit bench refresh:
	@$(PYTHON) tasks.py $@ $(ONLY)

lab:
	@$(PYTHON) tasks.py $@ $(FOLDER)
