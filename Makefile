PYTHON ?= python3
BIN := .venv/bin
BIOME := npx --yes @biomejs/biome@2.6.12

.PHONY: demo test lint lock release-check

demo: .venv/.planner
	$(BIN)/planner demo

test: lint
	-$(BIN)/python -m benchmarks.osrm
	@# Compile first, or each test process would do so by itself.
	$(BIN)/python -c "import planner; planner.run_demo(write=False, overrides={'search.effort': 0.1})"
	$(BIN)/python -m pytest -q -n auto --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	@# The editor's scripts need Node.js to be checked, which CI always has.
	@if command -v npx > /dev/null; then $(BIOME) ci; else echo "No npx, so the scripts are not checked."; fi

# Installs a wheel, a git URL and the lowest versions into clean environments, and runs each.
release-check: .venv/.dev
	$(BIN)/python tests/release/check.py

lock: .venv/.dev
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o requirements.lock

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.planner: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c requirements.lock -e .
	touch $@

.venv/.dev: pyproject.toml requirements.lock | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c requirements.lock uv
	@# uv is several times as quick, but does not read pip's settings, such as its index.
	$(BIN)/uv pip install --quiet --python $(BIN)/python -c requirements.lock -e ".[dev]" || \
		$(BIN)/python -m pip install --quiet --no-compile -c requirements.lock -e ".[dev]"
	touch $@
