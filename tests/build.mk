# Each area's build.mk adds what its tests need to TEST_PRODUCTS.
include tests/bare/rules.mk tests/fuzz/rules.mk
include $(wildcard tests/*/build.mk)

# A file stays with one worker, so that its tests can share a boot.
PYTEST := $(PYTHON) -m pytest --numprocesses=auto --dist=loadfile

.PHONY: test test-products
test-products: all $(TEST_PRODUCTS)

test: test-products
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTEST) -q $(TESTS)
