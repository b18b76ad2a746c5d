BOOT_TESTS := $(BUILD)/tests/boot

$(BOOT_TESTS)/payload.elf: $(call objects,bare,tests/boot/payload.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,-n,-Ttext=0x80200000,--entry=start,--no-relax $^ -o $@.tmp
	@mv $@.tmp $@

$(BOOT_TESTS)/counters: $(call objects,guest,tests/boot/counters.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) -static $^ -o $@.tmp && mv $@.tmp $@

TEST_PRODUCTS += $(BOOT_TESTS)/payload.elf $(BOOT_TESTS)/counters

.PHONY: test-boot
test-boot: test-products
	@env -u MAKEFLAGS -u MAKELEVEL LONG_TESTS=1 $(PYTEST) -q tests/boot
