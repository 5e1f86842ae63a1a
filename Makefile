# Each target does its own set-up, in a virtual environment under .venv.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

# The tests start many processes, and each would compile the source anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help demo test lint format install clean

help:
	@echo "make demo     plan an example day, publish it, and serve it (PORT=N picks the port)"
	@echo "make test     run the tests"
	@echo "make lint     ruff, mypy, the import rules, and the two Docker files"
	@echo "make format   format the code"
	@echo "make install  install $(BIN)/daybefore, and compile the search"
	@echo "make clean    remove $(VENV) and the tools' caches"

demo: install
	$(BIN)/daybefore demo $(if $(PORT),--port $(PORT))

test: install $(VENV)/.test $(VENV)/osrm $(VENV)/nominatim/bin/nominatim $(VENV)/generator/.installed
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(PYTEST_ARGS)

lint: $(VENV)/.lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

format: $(VENV)/.lint
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

install: $(VENV)/.installed
	@$(BIN)/daybefore compile

clean:
	rm -rf $(VENV) build dist *.egg-info .hypothesis .schemathesis .*_cache

$(VENV)/.installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("Daybefore needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	@echo "Installing Daybefore into $(VENV). This takes a minute or two."
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --constraint constraints.txt --editable .
	@touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: $(VENV)/.installed
	$(INSTALL) --constraint constraints.txt --editable '.[$*]'
	@touch $@

# Only OSRM's executables are used, and those work under any Python. Some platforms have none.
$(VENV)/osrm: | $(VENV)/.installed
	$(INSTALL) --no-deps --only-binary :all: --python-version 3.12 --target $@ osrm-bindings==26.10.0 \
		|| echo "OSRM could not be installed, so the tests that need it cannot run."

# Nominatim takes PyICU from the system's Python (python3-icu), which spares building it.
$(VENV)/nominatim/bin/nominatim: | $(VENV)/.installed
	/usr/bin/python3 -m venv --system-site-packages $(VENV)/nominatim \
		&& $(@D)/python -m pip install --quiet --disable-pip-version-check \
			nominatim-db==5.3.3 nominatim-api==5.3.3 falcon==4.4.0 uvicorn==0.58.0 \
		|| echo "Nominatim could not be installed, so the tests that need it cannot run."

# The generator of clients asks for an older httpx than ours, so it has an environment of its own.
$(VENV)/generator/.installed: | $(VENV)/.installed
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check openapi-python-client==0.29.1
	@touch $@
