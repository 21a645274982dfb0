PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find src -type f -not -name '*.pyc')
WHEEL = $$(echo build/wheel/*.whl)

.PHONY: demo test lint sanitize oldest site benchmark

demo: .venv/installed
	$(BIN)/coverpack example - | $(BIN)/coverpack solve -

test: .venv/with-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

# One environment takes one installation at a time.
.venv/with-lint: | .venv/with-test

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	find src -name '*.?pp' | xargs $(BIN)/clang-format --dry-run --Werror

# Python is not built with the sanitizers, so their runtime is preloaded. It never frees some memory.
SANITIZED = LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 PYTHONPATH="$(CURDIR)/build/sanitized" \
	$(BIN)/pytest -q -n auto --maxprocesses 4 --capture=sys $(addprefix --ignore=tests/,$(PYTHON_ONLY))
PYTHON_ONLY := cli collections engine files formulations linear model report sheets tables test_batch.py test_docs.py

build/sanitized/installed: $(SOURCES) | $(BIN)/python
	$(BIN)/pip install -q --no-deps --upgrade --target build/sanitized . \
		-C cmake.define.COVERPACK_SANITIZE=ON -C cmake.define.COVERPACK_WERROR=ON -C install.strip=false
	touch $@

sanitize: .venv/with-test build/sanitized/installed
	$(SANITIZED)
	COVERPACK_BASELINE=1 $(SANITIZED) -k forced

# Each lower bound of pyproject.toml becomes a pin. Old releases warn of what the rest has since deprecated.
oldest:
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '"[a-z][][a-z0-9-]*>=[0-9.]+' pyproject.toml | sed -E 's/"//; s/\[.*\]//; s/>=/==/' > build/oldest/pins
	build/oldest/bin/pip install -q -r build/oldest/pins
	build/oldest/bin/pip install -q --no-build-isolation -c build/oldest/pins ".[test]"
	build/oldest/bin/pytest -q -n auto --maxprocesses 4 -W ignore::DeprecationWarning

# The manual needs no compiled core, so it has an environment of its own. Any warning fails the build.
build/site-tools/installed: pyproject.toml
	$(PYTHON) -m venv build/site-tools
	build/site-tools/bin/pip install -q $$(sed -n 's/^docs = //p' pyproject.toml | tr -d '[]",')
	touch $@

site: build/site-tools/installed
	rm -rf build/site
	build/site-tools/bin/sphinx-build -q -W -E -c docs/site -d build/site-tools/pages . build/site

benchmark: .venv/with-bench
	$(BIN)/python -m benchmarks $(SECTIONS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(SOURCES) | $(BIN)/python
	rm -rf build/wheel
	@echo "Compiling the core, which takes a few minutes."
	$(BIN)/pip wheel -q --no-deps -w build/wheel .
	$(BIN)/pip install -q --no-deps --force-reinstall $(WHEEL)
	$(BIN)/pip install -q $(WHEEL)
	touch $@

.venv/with-%: .venv/installed
	$(BIN)/pip install -q "$(WHEEL)[$*]"
	touch $@
