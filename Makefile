PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint wheel-test bench reports

demo: $(VENV)/.product
	$(BIN)/symstat solve tests/cases/portal.toml --report build/demo/portal.html
	$(BIN)/symstat solve tests/cases/portal.toml --report build/demo/portal.tex > /dev/null
	@if command -v pdflatex > /dev/null; \
	then $(BIN)/symstat solve tests/cases/portal.toml --report build/demo/portal.pdf > /dev/null; \
	else echo "No pdflatex here, so no PDF."; fi
	@echo; echo "Reports:" build/demo/portal.*

test: $(VENV)/.test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

wheel-test: $(VENV)/.lint
	PYTHON=$(abspath $(BIN))/python bash .ci/wheel

bench: $(VENV)/.fast $(VENV)/.peers
	$(BIN)/python benchmarks/run.py

reports: $(VENV)/.product
	$(BIN)/python reports/build.py

$(VENV)/.product: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

# One marker for each extra of pyproject.toml.
$(VENV)/.%: $(VENV)/.product
	$(BIN)/pip install -q -e ".[$*]"
	touch $@
