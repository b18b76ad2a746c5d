# $(eval $(call bare_payload,AREA/NAME,SOURCES)) makes build/tests/AREA/NAME.elf.
BARE_KIT := $(addprefix tests/bare/,start.S bare.c enclave.c) lib/freestanding/memory.c

define bare_payload
TEST_PRODUCTS += $(BUILD)/tests/$(1).elf
$(call objects,bare,$(filter tests/%,$(2) $(BARE_KIT))): EXTRA_FLAGS = $$(ADDRESS_FREE_FLAGS)
$(BUILD)/tests/$(1).elf: tests/bare/payload.ld $(call objects,bare,$(2) $(BARE_KIT))
	@mkdir -p $$(@D)
	@echo "  LD $$@"
	@$$(bare_CC) $$(BARE_LDFLAGS) -Wl,--no-relax,--no-warn-rwx-segments -T $$^ -o $$@.tmp
	@mv $$@.tmp $$@
endef
