PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test soak bench schemas check-exports

run: .venv/run-ready
	$(BIN)/python cli.py

test: .venv/test-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -rs

soak: .venv/test-ready
	$(BIN)/pytest -m soak -rs

bench: .venv/test-ready .venv-peers/ready
	$(BIN)/python -m benchmarks $(ONLY)

schemas: .venv/run-ready
	$(BIN)/python -m engine.study.export.schemas

# Runs the exported code in PyMC, Stan and R. It needs a C++ compiler and Rscript.
check-exports: .venv/test-ready .venv-exports/ready
	$(BIN)/pytest -m peers -rs

.venv-exports/ready: requirements-exports.txt
	$(PYTHON) -m venv .venv-exports
	.venv-exports/bin/python -m pip install --quiet -r requirements-exports.txt
	touch $@

.venv-peers/ready: benchmarks/requirements-peers.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet -r $<
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-ready: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/test-ready: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@
