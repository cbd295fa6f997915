# Each target sets up what it needs in .venv. docs/publishing.md describes the options.

PYTHON ?= python3
CHAPTERS ?=
SOLUTIONS ?= show
OUT ?= .

BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements-lock.txt
PINS := pyproject.toml requirements.txt requirements-lock.txt
EDITION = BOOK_CHAPTERS="$(CHAPTERS)" BOOK_SOLUTIONS="$(SOLUTIONS)"
BUILD = $(EDITION) $(BIN)/jupyter-book build . --all --warningiserror --keep-going --path-output "$(OUT)"

.PHONY: book pdf notebooks lab test lint release grade paper bench lock clean help
.NOTPARALLEL:

book: .venv/.book  ## the site, in _build/html; takes CHAPTERS="3 4 5" and SOLUTIONS=hide
	@$(EDITION) PYTHONPATH=book/_ext $(BIN)/python -m bookbuild.contents
	rm -rf "$(OUT)/_build/html" "$(OUT)/_build/.doctrees" "$(OUT)/_build/jupyter_execute"
	$(BUILD)

pdf: .venv/.book  ## the PDF, in _build/latex; takes the same options, and needs XeLaTeX
	@command -v xelatex >/dev/null && command -v latexmk >/dev/null || \
		{ echo "make pdf needs xelatex and latexmk. docs/publishing.md lists the packages."; exit 1; }
	@$(EDITION) PYTHONPATH=book/_ext $(BIN)/python -m bookbuild.contents
	rm -rf "$(OUT)/_build/latex" "$(OUT)/_build/.doctrees"
	$(BUILD) --builder latex
	cd "$(OUT)/_build/latex" && latexmk -pdfxe -silent -halt-on-error erosion-of-synchronization.tex
	@echo "The PDF is $(OUT)/_build/latex/erosion-of-synchronization.pdf"

notebooks: .venv/.book  ## the chapters as notebooks, in notebooks/; takes the same options
	$(EDITION) $(BIN)/python book/_ext/export.py --out "$(OUT)"

lab: .venv/.book  ## work through those notebooks in JupyterLab
	test -d notebooks || $(BIN)/python book/_ext/export.py
	$(BIN)/jupyter-lab notebooks

test: .venv/.test  ## build the whole book and run every test; needs Chromium
	$(MAKE) book CHAPTERS= SOLUTIONS=show OUT=.
	MAKEFLAGS= OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.test  ## ruff on all code, mypy on all source
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy erosionlib course benchmarks book/_ext

release: .venv/.instructors  ## the students' problem sets; takes CHAPTERS
	$(BIN)/python -m course release $(CHAPTERS)

grade: .venv/.instructors  ## grade the folder SUBMISSIONS; takes CHAPTER
	$(BIN)/python -m course grade "$(SUBMISSIONS)" $(if $(CHAPTER),--chapter $(CHAPTER))

paper: .venv/.book  ## recompute the paper's figures at their published sizes
	$(BIN)/python -m erosionlib.paper $(ARGS)

bench: .venv/.bench  ## time the library beside its peers
	$(BIN)/python -m benchmarks $(ARGS)

lock:  ## rewrite requirements-lock.txt from a new environment
	$(PYTHON) -m venv --clear _build/lock-env
	_build/lock-env/bin/python -m pip install --quiet -r requirements-dev.txt
	{ echo "# Written by make lock."; _build/lock-env/bin/python -m pip freeze --exclude-editable; } > requirements-lock.txt

clean:  ## remove _build, and with it the cached output
	rm -rf _build

help:  ## this list
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile | expand -t 12

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "The book needs Python 3.11 or later. Name one, as in: make book PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.book: $(PINS) | $(BIN)/pip
	$(INSTALL) -r requirements.txt
	@touch $@

.venv/.test: $(PINS) requirements-dev.txt | $(BIN)/pip
	$(INSTALL) -r requirements-dev.txt
	@touch $@ .venv/.book .venv/.instructors

.venv/.instructors: .venv/.book
	$(INSTALL) -e ".[instructors]"
	@touch $@

.venv/.bench: .venv/.book
	$(INSTALL) -e ".[bench]"
	@touch $@
