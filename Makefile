PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench fuzz

run: .venv/installed
	$(BIN)/parsegrade serve --data data --demo

test: .venv/installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# GRAMMAR is the path of a large grammar, such as a yacc file of C11. See docs/figures.md.
bench: .venv/installed-dev
ifdef GRAMMAR
	$(BIN)/python -m benchmarks.tables "$(GRAMMAR)"
	$(BIN)/python -m benchmarks.marking "$(GRAMMAR)"
else
	@echo "Leaving out the large grammar: add GRAMMAR=path/to/grammar.y for it."
	$(BIN)/python -m benchmarks.marking
endif
	$(BIN)/python -m benchmarks.set_mistakes
	$(BIN)/python -m benchmarks.generator
	$(BIN)/python -m benchmarks.load

fuzz: .venv/installed-dev
	$(BIN)/python -m benchmarks.fuzz --minutes 10

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@ .venv/installed
