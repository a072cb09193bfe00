PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmarks

run: .venv/ready
	$(BIN)/mvp-explorer $(FLAGS)

test: .venv/ready-to-test
	$(BIN)/python -m pytest $(FLAGS)

lint: .venv/ready-to-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/ready
	$(BIN)/pip install --quiet -e ".[benchmarks]"
	$(BIN)/python -m benchmarks $(FLAGS)

.venv/ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e .
	$(BIN)/mvp-explorer warm
	touch $@

.venv/ready-to-test: .venv/ready
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@
