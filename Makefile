PYTHON ?= python3
BIN := .venv/bin
LOWEST ?= .venv-lowest
NEWEST_PYTHON ?= python3.13
NEWEST := $(CURDIR)/.venv-newest
PARALLEL ?= --numprocesses 2 --dist loadfile
# With a process on each core, the threads of BLAS wait for each other and slow some tests tenfold.
ONE_THREAD := OMP_NUM_THREADS=1

.PHONY: run test test-quick test-wheel test-lowest lint benchmarks

run: .venv/warm
	$(BIN)/mvp-explorer $(FLAGS)

test: .venv/ready-to-test .venv/warm
	$(ONE_THREAD) $(BIN)/python -m pytest $(PARALLEL) $(FLAGS)

test-quick: .venv/ready-to-test .venv/warm
	$(ONE_THREAD) $(BIN)/python -m pytest $(PARALLEL) --ignore tests/pages -m "not slow" $(FLAGS)

# The tests are copied out of the checkout, so that they can import nothing but the wheel.
test-wheel:
	$(NEWEST_PYTHON) -m venv --clear $(NEWEST)
	$(NEWEST)/bin/pip wheel --quiet --no-deps --wheel-dir $(NEWEST)/wheel .
	$(NEWEST)/bin/pip install --quiet $(NEWEST)/wheel/*.whl hypothesis playwright polars pytest pytest-xdist
	mkdir $(NEWEST)/checks
	cp -r tests benchmarks $(NEWEST)/checks
	cd $(NEWEST)/checks && $(ONE_THREAD) MVP_SHARED=$(abspath $(or $(MVP_SHARED),../shared)) \
	  $(NEWEST)/bin/python -m pytest --config-file /dev/null --rootdir . -ra $(PARALLEL) \
	  -W error::DeprecationWarning -W error::PendingDeprecationWarning -W error::FutureWarning \
	  tests/mvp_core tests/datasets/test_every_data_set.py $(FLAGS)

test-lowest:
	$(PYTHON) -m venv $(LOWEST)
	grep -o 'anywidget>=[0-9.]*' pyproject.toml | cat requirements.txt - | sed 's/>=/==/' > $(LOWEST)/lowest.txt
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
