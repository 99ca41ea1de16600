PYTHON ?= python3
VENV ?= .venv
FUZZ_ROUNDS ?= 300
BIN := $(VENV)/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake symssc generators -type f ! -name '*.pyc')

.PHONY: demo test lint fuzz outside clean

demo: $(VENV)/installed
	$(BIN)/symssc ph 8 7

test: $(VENV)/installed $(VENV)/tools
	$(BIN)/pytest --numprocesses auto --dist worksteal

lint: $(VENV)/installed $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict

# Python itself has no sanitizer, so the runtimes are preloaded. It frees little at exit, so leaks
# are not reported.
fuzz: $(VENV)/installed $(VENV)/tools
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pip install --quiet --no-build-isolation --no-deps \
	    --upgrade --target $(VENV)/sanitized --config-settings build-dir=$(VENV)/build-sanitized \
	    --config-settings cmake.define.SYMSSC_SANITIZE=ON --config-settings install.strip=false .
	PYTHONPATH=$(VENV)/sanitized FUZZ_ROUNDS=$(FUZZ_ROUNDS) ASAN_OPTIONS=detect_leaks=0 \
	    LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	    $(BIN)/pytest --capture=sys tests/kernel/test_fuzz.py tests/portfolio/test_strategies.py tests/model_counting/test_model_counting.py \
	    tests/symmetry/test_part.py

outside: $(VENV)/installed
	$(BIN)/python benchmarks/outside.py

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
