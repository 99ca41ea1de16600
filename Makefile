PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find symssc generators -type f ! -name '*.pyc')

.PHONY: demo test lint clean

demo: $(VENV)/installed
	$(BIN)/symssc ph 8 7

test: $(VENV)/installed $(VENV)/tools
	$(BIN)/pytest

lint: $(VENV)/installed $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

clean:
	rm -rf $(VENV) build dist

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

# The build folder is kept, so that a later install compiles only what has changed.
INSTALL = $(BIN)/pip install --quiet --no-build-isolation --config-settings build-dir=$(VENV)/build

$(VENV)/builder: | $(BIN)/pip
	$(BIN)/pip install --quiet scikit-build-core nanobind cmake ninja setuptools wheel
	touch $@

$(VENV)/installed: $(SOURCES) $(VENV)/builder
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) '.[plot]'
	touch $@

$(VENV)/tools: pyproject.toml | $(VENV)/installed
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) '.[cluster,test,lint]'
	touch $@
