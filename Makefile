PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv-lowest
PARALLEL ?= --numprocesses 2 --dist loadfile
# With a process on each core, the threads of BLAS wait for each other and slow some tests tenfold.
ONE_THREAD := OMP_NUM_THREADS=1

.PHONY: run test test-lowest lint benchmarks

run: .venv/warm
	$(BIN)/mvp-explorer $(FLAGS)

test: .venv/ready-to-test .venv/warm
	$(ONE_THREAD) $(BIN)/python -m pytest $(PARALLEL) $(FLAGS)

test-lowest:
	$(PYTHON) -m venv $(LOWEST)
	sed 's/>=/==/' requirements.txt > $(LOWEST)/lowest.txt
	$(LOWEST)/bin/pip install --quiet --constraint $(LOWEST)/lowest.txt -e ".[dev]"
	$(ONE_THREAD) $(LOWEST)/bin/python -m pytest $(PARALLEL) $(FLAGS)

lint: .venv/ready-to-test node_modules/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm run --silent lint

benchmarks: .venv/warm
	$(BIN)/pip install --quiet -e ".[benchmarks]"
	$(BIN)/python -m benchmarks $(FLAGS)

.venv/ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e .
	touch $@

.venv/warm: .venv/ready
	$(BIN)/mvp-explorer warm
	touch $@

.venv/ready-to-test: .venv/ready
	$(BIN)/pip install --quiet -e ".[dev]"
	touch $@

node_modules/ready: package.json
	npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel error
	touch $@
