PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEV_INSTALLED := .venv/.dev-installed
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: help store-demo demo test test-slow test-faults fuzz bench lint messages translations constraints

help:
	@echo "make demo [PORT=8000]       install Takt into .venv and run it with sample customers"
	@echo "make test [ARGS=...]        run the tests, except the slow ones"
	@echo "make test-slow [ARGS=...]   run those that drive a browser, start processes or walk every route"
	@echo "make test-faults            run a cluster with Redis, and break its parts half-way through their work"
	@echo "make fuzz [FUZZ_SEED=1]     send generated requests to every operation of the API"
	@echo "make bench [ARGS=imports]   measure each job beside its floor, on an idle machine"
	@echo "make lint                   check style, types, imports, migrations and translations"
	@echo "make messages [APP=portal]  update the German .po files from the source"
	@echo "make store-demo [RELEASE=c] keep the demo of a released commit, for the test of upgrades"
	@echo "make constraints            pin the newest versions of all dependencies"

demo: translations
	@exec $(BIN)/takt demo $(if $(PORT),--port $(PORT))

test: $(DEV_INSTALLED) translations
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "not slow and not faults" $(ARGS)

test-slow: $(DEV_INSTALLED) translations
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m slow $(ARGS)

test-faults: $(DEV_INSTALLED) translations
	$(BIN)/pytest -m faults tests/faults $(ARGS)

fuzz: $(DEV_INSTALLED) translations
	$(BIN)/pytest --capture=no tests/api/fuzz.py

bench: $(DEV_INSTALLED) translations
	$(BIN)/python -m compileall -q takt
	$(BIN)/python -m benchmarks $(ARGS)

# The checks load the settings, and must keep out of the developer's own data.
lint: export TAKT_HOME := $(CURDIR)/.venv/lint-home
lint: export DATABASE_URL :=
lint: $(DEV_INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/takt makemigrations --check --dry-run
	$(BIN)/python -m takt.config.translations --check

messages: $(INSTALLED)
	$(BIN)/python -m takt.config.translations $(APP)

translations: $(INSTALLED)
	@$(BIN)/python -m takt.config.mo_files

store-demo: $(DEV_INSTALLED)
	$(BIN)/python -m tests.operations.stored $(or $(RELEASE),HEAD)

constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/pip install --quiet --editable '.[dev]'
	build/constraints/bin/pip freeze --exclude-editable > constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Takt needs Python 3.11 or newer, but '$(PYTHON) -V' says: $$($(PYTHON) -V 2>&1)"; \
		echo "Name a newer one, for example: make $(MAKECMDGOALS) PYTHON=python3.12"; exit 1; } >&2
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Takt into .venv ..."
	@$(PIP_INSTALL) --editable .
	@touch $@

$(DEV_INSTALLED): $(INSTALLED)
	@echo "Installing the development tools ..."
	@$(PIP_INSTALL) --editable '.[dev]'
	@touch $@
