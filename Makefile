# Every target makes its own environment in .venv. Without make, see the README.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint exhaustive fuzz solids individuals pattern-index glance thumbnails renders benchmarks clean

demo: .venv/.installed
	@$(BIN)/shells render oliva-porphyria -o out/oliva-porphyria.png >/dev/null
	@echo "The picture is $(CURDIR)/out/oliva-porphyria.png"

test: .venv/.installed-test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(TESTS)

lint: .venv/.installed-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

exhaustive: .venv/.installed-test
	$(BIN)/pytest -n auto --maxprocesses 4 -m exhaustive

fuzz: .venv/.installed-test
	$(BIN)/pytest -m hypothesis --hypothesis-profile=long

solids: .venv/.installed-test
	ls shells/catalogue/*.toml | xargs -n 8 -P 2 $(BIN)/shells export --min-wall 0.8 -o 'out/solids/{name}.stl'

# Each mesh is checked and measured, and none is written.
SEEDS ?= 1:3
individuals: .venv/.installed-test
	$(BIN)/python tests/individuals.py $(SEEDS)

# The index in which `shells fit` looks patterns up. A test says when it is out of date.
pattern-index: .venv/.installed
	$(BIN)/python -m shells.fitting.pigment.indexing

# The network with which `shells fit` tells a shell's kind and apex. Only its training needs PyTorch.
glance: .venv/.installed
	$(BIN)/python -m pip install --disable-pip-version-check -e ".[train]"
	$(BIN)/python -m shells.fitting.glance.training

# The small pictures in the viewer's list of species. SPECIES="a b" redraws only those.
thumbnails: .venv/.installed
	$(BIN)/python -m shells.viewer.design.thumbnails $(SPECIES)

renders: .venv/.installed
	set -e; for scene in scenes/*.py; do echo $$scene; $(BIN)/python $$scene; done

benchmarks: .venv/.installed-test
	$(BIN)/python benchmarks

clean:
	rm -rf .venv build dist out *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Python 3.11 or later is needed; name one, as in: make demo PYTHON=python3.12")'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --no-compile -e .
	@touch $@

.venv/.installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --no-compile -e ".[test,lint]"
	@touch $@ .venv/.installed
