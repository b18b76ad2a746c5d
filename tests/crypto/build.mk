CRYPTO_TESTS := $(BUILD)/tests/crypto
TEST_PRODUCTS += $(CRYPTO_TESTS)/bare_vectors.bin $(CRYPTO_TESTS)/crypto.so

$(CRYPTO_TESTS)/bare_vectors.bin: tests/crypto/bare.ld $(BARE_CRYPTO_OBJECTS) \
		$(call objects,bare,tests/crypto/start.S tests/crypto/bare_vectors.c lib/freestanding/memory.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--no-relax,--no-warn-rwx-segments -T $^ -o $(@:.bin=.elf)
	@$(CROSS)objcopy -O binary $(@:.bin=.elf) $@.tmp && mv $@.tmp $@

# For a test to load with ctypes.
define link_host_library
@mkdir -p $(@D)
@echo "  LD $@"
@$(host_CC) -shared $^ -o $@.tmp && mv $@.tmp $@
endef

$(CRYPTO_TESTS)/crypto.so: $(call objects,host,$(CRYPTO_SOURCES))
	$(link_host_library)
