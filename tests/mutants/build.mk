# `make mutants` removes each guard in turn; `make mutants MUTANTS="sally scanner"` only those whose
# names have one of these words. The two folders below are included before this one.
.PHONY: mutants mutant-products

mutant-products: $(BUILD)/dorami.bin $(BUILD)/tests/fuzz/module.elf \
	$(filter $(BUILD)/tests/abi/% $(BUILD)/tests/containment/%,$(TEST_PRODUCTS))

mutants: mutant-products
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTHON) tests/mutants/run.py $(MUTANTS)
