PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake src -type f -not -name '*.pyc')
WHEEL = $$(echo build/wheel/*.whl)
# Installs into the environment that it is given: with pip, or faster with the uv that UV names.
install = $(if $(UV),$(UV) pip install -q --compile-bytecode --python $(1)/bin/python,$(1)/bin/pip install -q)

.PHONY: demo test develop lint sanitize wheel foreign oldest site benchmark

demo: .venv/installed
	$(BIN)/coverpack example - | $(BIN)/coverpack solve -

test: .venv/with-test
	$(BIN)/pytest -q -n auto --maxprocesses 4

# An editable installation that keeps its object files. Run it again after an edit to the core.
develop: .venv-develop/tools
	PATH="$(CURDIR)/.venv-develop/bin:$$PATH" pip install -q --no-deps --no-build-isolation -e . $(INCREMENTAL)
INCREMENTAL := -C build-dir=build/develop -C cmake.define.COVERPACK_UNITY=OFF -C install.strip=false

.venv-develop/tools: pyproject.toml
	$(PYTHON) -m venv .venv-develop
	$(call install,.venv-develop) cmake nanobind ninja scikit-build-core setuptools wheel
	PATH="$(CURDIR)/.venv-develop/bin:$$PATH" $(call install,.venv-develop) --no-build-isolation -e ".[test]" $(INCREMENTAL)
	touch $@

# One environment takes one installation at a time.
.venv/with-lint: | .venv/with-test

lint: .venv/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	find src tests -name '*.?pp' | xargs $(BIN)/clang-format --dry-run --Werror

# Python is not built with the sanitizers, so their runtime is preloaded. It never frees some memory.
# Every allocation of Python's and numpy's goes through that runtime, which is told to keep less about each.
SANITIZED = LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4:quarantine_size_mb=16 PYTHONPATH="$(CURDIR)/build/sanitized" \
	$(BIN)/pytest -q -n auto --maxprocesses 4 --capture=sys $(addprefix --ignore=tests/,$(PYTHON_ONLY))
PYTHON_ONLY := cli collections engine files formulations linear model report sheets tables test_batch.py test_docs.py

build/sanitized/installed: $(SOURCES) | $(BIN)/python
	$(BIN)/pip install -q --no-deps --upgrade --target build/sanitized . \
		-C cmake.define.COVERPACK_SANITIZE=ON -C cmake.define.COVERPACK_WERROR=ON -C install.strip=false
	touch $@

sanitize: .venv/with-test build/sanitized/installed
	$(SANITIZED)
	COVERPACK_BASELINE=1 $(SANITIZED) -k forced

# A manylinux wheel for this machine's C library, tried in a new environment with nothing else on the path.
wheel: .venv/with-wheel
	rm -rf dist
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair -w dist $(WHEEL)
	$(PYTHON) -m venv --clear $(if $(UV),--without-pip) build/fresh
	$(call install,build/fresh) --only-binary :all: dist/*.whl
	env -i HOME="$(CURDIR)/build/fresh" PATH="$(CURDIR)/build/fresh/bin" python tests/main_job.py

# The native tests, as other systems would build and run them. docs/install.md lists the tools.
foreign: foreign-clang foreign-arm foreign-windows

foreign-%:
	cmake -G "Unix Makefiles" -S . -B build/foreign/$* -DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_EXTENSIONS=OFF \
		-DCOVERPACK_NATIVE_TESTS=ON -DCOVERPACK_WERROR=ON --log-level=WARNING $(CONFIGURE_$*)
	cmake --build build/foreign/$* --parallel $(JOBS) -- --no-print-directory
	$(RUN_$*) build/foreign/$*/native_tests$(SUFFIX_$*) tests/native/problems.txt

JOBS ?= 3
# As on macOS, whose threads have small stacks. No multiplication is fused with an addition.
CONFIGURE_clang := -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS="-stdlib=libc++ -ffp-contract=off"
RUN_clang := ulimit -s 512 &&
# Here they are fused wherever they can be.
CONFIGURE_arm := -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
	-DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CXX_FLAGS=-ffp-contract=fast
RUN_arm := qemu-aarch64 -L /usr/aarch64-linux-gnu
CONFIGURE_windows := -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 \
	-DCMAKE_CXX_COMPILER=x86_64-w64-mingw32-g++-posix -DCMAKE_EXE_LINKER_FLAGS=-static
RUN_windows := WINEDEBUG=-all WINEPREFIX="$(CURDIR)/build/foreign/wine" wine
SUFFIX_windows := .exe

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
	$(call install,build/site-tools) $$(sed -n 's/^docs = //p' pyproject.toml | tr -d '[]",')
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
	@echo "Compiling the core, which takes a minute or two."
	$(BIN)/pip wheel -q --no-deps -w build/wheel .
	$(BIN)/pip install -q --no-deps --force-reinstall $(WHEEL)
	$(call install,.venv) $(WHEEL)
	touch $@

.venv/with-%: .venv/installed
	$(call install,.venv) "$(WHEEL)[$*]"
	touch $@
