# `make lint` checks every file of the project, and `make lint FILES="..."` only those.
FILES = $(shell find * .ci -path $(BUILD) -prune -o -type f -print)
SHELL_FILES = $(shell grep -IlE '^#(!/bin/(ba|busybox )?sh| shellcheck shell=)' $(FILES))
LINTERS := lint-format lint-tidy lint-shell lint-python lint-types

# $(call check,FILES,COMMAND)
check = $(if $(1),@echo "  LINT $(@:lint-%=%)"; $(2) $(1))

.PHONY: lint $(LINTERS)
lint: $(LINTERS)
$(LINTERS): | lint-packages

lint-format:
	$(call check,$(filter %.c %.cc %.cpp %.h,$(FILES)),scripts/check-format.sh)

lint-tidy:
	$(call check,$(filter %.c %.cc %.cpp,$(FILES)),scripts/tidy.sh)

lint-shell:
	$(call check,$(filter-out %.py %.md,$(SHELL_FILES)),shellcheck --external-sources)

lint-python:
	$(call check,$(filter %.py,$(FILES)),$(PYTHON) -m flake8)

lint-types:
	$(call check,$(filter-out tests/%,$(filter %.py,$(FILES))),$(PYTHON) -m mypy --no-error-summary)
