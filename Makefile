PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint wheel-check bench

# One stamp for each extra, so that a target installs only what it needs, and only once.
.venv/%.stamp: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.$(if $(filter base,$*),,[$*])'
	touch $@

demo: .venv/base.stamp
	$(BIN)/derand color examples/exams.csv
	$(BIN)/derand mis examples/exams.csv

test: .venv/test.stamp
	$(BIN)/python -m pytest

lint: .venv/test.stamp .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check:
	PYTHON=$(PYTHON) .ci/try-install

.venv/peers.stamp: .venv/test.stamp
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	$(BIN)/python -m pip install --quiet --group peers
	touch $@

bench: .venv/peers.stamp
	$(BIN)/python benchmarks/run.py $(ONLY)
