# `make test` runs a few platforms. `make test-platforms` adds the rest, U-Boot's boot chain, and
# the containment tests on 15 PMP entries.
VECTOR_PROGRAM := $(BUILD)/tests/platforms/vector

$(VECTOR_PROGRAM): $(call objects,guest,tests/platforms/vector.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) -static $^ -o $@.tmp && mv $@.tmp $@

TEST_PRODUCTS += $(VECTOR_PROGRAM)

$(DEPS)/u-boot/version: tests/platforms/build-u-boot.sh | test-packages
	@flock $(DEPS) scripts/host-packages.sh scripts/packages/platforms.txt
	@$< $(@D)

.PHONY: test-platforms
test-platforms: test-products $(DEPS)/u-boot/version
	@env -u MAKEFLAGS -u MAKELEVEL EVERY_PLATFORM=1 $(PYTEST) --dist=load -v \
		$(addprefix tests/platforms/,test_platforms.py trees.py suspend.py boot_chain.py)
	@env -u MAKEFLAGS -u MAKELEVEL PMP_ENTRIES=15 $(PYTEST) -q tests/containment
