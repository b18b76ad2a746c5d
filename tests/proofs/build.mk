# `make proofs` runs all of docs/proofs.md, and `make test` the files named test_*.py.
PROVERS := $(DEPS)/versions/provers
$(PROVERS): $(DEPS)/ready
	@flock $(DEPS) scripts/deps.sh $(DEPS) provers && touch $@

# The provers read these themselves. They are compiled for the warnings and the linter.
SMALL_PROOFS := $(call objects,bare,$(wildcard tests/proofs/*_calls.c))
VIEW_PROOFS := $(call objects,bare,$(wildcard tests/proofs/*_views.c) \
	$(addprefix tests/proofs/,scanner.c layouts.c granted.c))
$(SMALL_PROOFS): EXTRA_FLAGS += -include tests/proofs/small.h -DTARGET=3 -DPART=PLACES
$(VIEW_PROOFS): EXTRA_FLAGS += -isystem $(FDT) -D_LIBC_LIMITS_H_
TEST_PRODUCTS += $(PROVERS) $(SMALL_PROOFS) $(VIEW_PROOFS) \
	$(call objects,host,tests/proofs/harts.c tests/proofs/steps.c)

.PHONY: proofs proof-packages
proof-packages: test-packages
	@flock --close $(DEPS) scripts/host-packages.sh scripts/packages/proofs.txt

proofs: mutant-products | proof-packages
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTEST) --dist=load -q tests/proofs/*_proof.py $(TESTS)

mutant-products: $(PROVERS)
mutants: | proof-packages
