PYTHON ?= python3
BIN := .venv/bin
NPM := PATH="$(CURDIR)/$(BIN):$$PATH" npm
# Each stands for an installation: what a build needs, that with the file formats, and everything.
BASE := .venv/.base
FORMATS := .venv/.formats
READY := .venv/.ready
EVERYTHING := .[formats,cluster,dev]
NODE_READY := node_modules/.package-lock.json
PYTEST := $(BIN)/pytest -q -n 2 --dist loadfile --no-loadscope-reorder
CHECKED := _build/check

.PHONY: book site lab test quick lint audit bench refresh mutate lock

book: $(BASE)
	$(BIN)/decisionbook build

site: $(BASE)
	$(BIN)/jupyter-book build -q .

lab: $(FORMATS)
	$(BIN)/decisionbook lab $(FOLDER)

quick: lint
	$(PYTEST) -m "not slow and not audit"

lint: $(READY) $(NODE_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/deptry src
	$(NPM) run --silent lint

# The book's checks share one cache, which starts empty.
test: export DECISIONBOOK_CACHE = $(CURDIR)/$(CHECKED)/cache
test: export DECISIONBOOK_SITE = $(CURDIR)/$(CHECKED)/html
test: lint
	rm -rf $(CHECKED)
	$(BIN)/decisionbook build --out $(CHECKED)
	$(BIN)/decisionbook check --report $(CHECKED)/figures.html
	$(PYTEST) --durations 20 --nbval --nbval-current-env -m "not audit" book tests

audit: $(READY)
	$(BIN)/decisionbook study --verify
	$(BIN)/python -m tests.mutation
	$(PYTEST) -m audit

bench: $(READY)
	ROITMAN="$(ROITMAN)" $(BIN)/python -m benchmarks $(ONLY)

refresh: $(READY)
	$(BIN)/python -m tests.book.refresh $(ONLY)

mutate: $(READY)
	$(BIN)/python -m tests.mutation $(ONLY)

lock: $(READY)
	$(BIN)/uv pip compile -q pyproject.toml --all-extras --universal --python-version 3.11 \
		--fork-strategy fewest --no-annotate --custom-compile-command "make lock" -o requirements.txt
	$(NPM) install --package-lock-only

$(NODE_READY): package-lock.json | $(READY)
	$(NPM) ci --silent

# uv is much the faster, and pip serves where uv cannot be had or cannot reach the packages.
install = { $(BIN)/uv pip install -q --python $(BIN)/python -c requirements.txt -e '$(1)' \
	|| $(BIN)/pip install -q -c requirements.txt -e '$(1)'; } && touch $@

$(READY): $(FORMATS)
	$(call install,$(EVERYTHING))

$(FORMATS): $(BASE)
	$(call install,.[formats])

$(BASE): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	@$(PYTHON) -c 'import platform, sys; sys.exit((sys.platform, platform.machine()) == ("darwin", "x86_64") and "Intel Macs are not supported, since JAX has no wheels for them. On Apple silicon, use an arm64 Python.")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	-$(BIN)/pip install -q uv
	$(call install,.)
