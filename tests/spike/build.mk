# `make test-spike SPIKE=PATH` runs Linux, and the containment tests, on the user's Spike.
.PHONY: test-spike
test-spike: test-products
	@spike=$$(command -v "$$SPIKE") || \
		{ echo "Name the simulator: make test-spike SPIKE=/path/to/spike" >&2; exit 2; }; \
	env -u MAKEFLAGS -u MAKELEVEL SPIKE="$$(realpath "$$spike")" BARE_TIMEOUT=300 \
		$(PYTEST) -q $(or $(TESTS),tests/spike/linux.py tests/containment)
