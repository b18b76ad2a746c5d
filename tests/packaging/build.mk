# With the whole command built anew in another path, and the package compressed as it is shipped.
.PHONY: test-packaging
test-packaging: all | test-packages
	@env -u MAKEFLAGS -u MAKELEVEL LONG_TESTS=1 $(PYTEST) -q tests/packaging
