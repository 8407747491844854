PYTHON ?= python3
BIN := .venv/bin

.PHONY: install install-dev run test bench lint messages

install: .venv/installed
	@sh scripts/system-packages.sh runtime
	@$(BIN)/python -c "from heatportal.catalogs import compile_catalogs; compile_catalogs()"
	@$(BIN)/python -m compileall -q apps heatportal

install-dev: install .venv/installed-dev
	@sh scripts/system-packages.sh tests

run: install
	$(BIN)/heatportal serve --demo $(if $(PORT),--port $(PORT))

test: install-dev
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

bench: install
	@sh scripts/system-packages.sh servers
	bash scripts/with-servers.sh $(BIN)/python -m benchmarks $(CASE)

lint: install .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Collects new texts into locale/. Needs GNU gettext.
messages: install
	$(BIN)/heatportal makemessages -l ru -l uk --no-location --no-wrap --no-obsolete -i tests -i var -i build

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "heatportal needs Python 3.11 or later. Name one: make run PYTHON=python3.12")'
	@test -x $(BIN)/pip || { sh scripts/system-packages.sh venv $(PYTHON) && $(PYTHON) -m venv .venv; }
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt
	@touch $@
