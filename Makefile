# Needs only Python 3.11+ and make. uv is installed into .tools/ unless it is on the PATH.
PYTHON ?= python3
UV := $(shell uv --version >/dev/null 2>&1 && echo uv || echo .tools/bin/uv)
TOOLS := $(filter .tools/%,$(UV))
SYNC := $(UV) sync --frozen --compile-bytecode --inexact
BIN := .venv/bin

.PHONY: demo test lint docs results bench wheel-check install develop

demo: install
	$(BIN)/railuse demo

test: develop
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: develop
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/sqlfluff lint --processes 2 sql

docs: install
	$(BIN)/python docs/reference_pages.py

# Record each stage's results on the demo. It refuses a change that would leave stored partitions fresh.
results: develop
	PYTHONPATH=tests $(BIN)/python tests/stages/test_versions.py

bench: develop
	$(BIN)/python benchmarks/speed.py $(ARGS)

# Install the built wheel away from the checkout, and run the demo there.
wheel-check: $(TOOLS)
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(UV) build --wheel --out-dir "$$work"; \
	$(UV) venv --python $(PYTHON) "$$work/env"; \
	$(UV) pip install --python "$$work/env" "$$work"/*.whl; \
	cd "$$work"; env/bin/railuse demo; test -s data/demo/report.html

install: $(TOOLS)
	$(SYNC) --no-dev

develop: $(TOOLS)
	$(SYNC) --all-extras

# Debian's Python comes without the venv module's pip unless python3-venv is installed.
.tools/bin/uv:
	$(PYTHON) -m venv .tools && .tools/bin/pip install --quiet uv \
		|| { rm -rf .tools; $(PYTHON) -m pip install --quiet --target .tools uv; }
