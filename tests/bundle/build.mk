BUNDLE_TESTS := $(BUILD)/tests/bundle
TEST_PRODUCTS += $(BUNDLE_TESTS)/bare_hashes.bin

$(BUNDLE_TESTS)/bare_hashes.bin: tests/crypto/bare.ld $(call objects,bare,tests/crypto/start.S \
		tests/bundle/bare_hashes.c $(BARE_BUNDLE_SOURCES) lib/sha3.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--no-relax,--no-warn-rwx-segments -T $^ -o $(@:.bin=.elf)
	@$(CROSS)objcopy -O binary $(@:.bin=.elf) $@.tmp && mv $@.tmp $@
