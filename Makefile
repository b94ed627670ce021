# tasks.py does the work, so that it also runs where there is no make.
PYTHON ?= python3
export ROITMAN

.PHONY: book site lab test quick lint audit bench refresh mutate lock

book site test quick lint lock:
	@$(PYTHON) tasks.py $@

audit bench refresh mutate:
	@$(PYTHON) tasks.py $@ $(ONLY)

lab:
	@$(PYTHON) tasks.py $@ $(FOLDER)
