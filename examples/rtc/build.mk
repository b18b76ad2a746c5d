# `make example-rtc`: a module, an image that holds it, and a Linux program that calls it.
RTC := $(BUILD)/examples/rtc

# The recipe for a module made of the C files among its prerequisites; see dorami/module.h.
define build_module
@mkdir -p $(@D)
@echo "  CC module $@"
@$(CROSS)gcc $(COMMON_FLAGS) -march=rv64imac -mabi=lp64 -ffreestanding -nostdlib -fPIE -pie \
	-Wl,-e,dorami_module_call $(filter %.c,$^) -o $@.tmp && mv $@.tmp $@
endef

$(RTC)/module.elf: examples/rtc/module.c examples/rtc/rtc.h include/dorami/module.h
	$(build_module)

$(RTC)/clock: $(call objects,guest,examples/rtc/clock.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) -static $^ -o $@.tmp && mv $@.tmp $@

$(RTC)/dorami.bin: $(PACK_INPUTS) $(FIRMWARE) $(RTC)/module.elf
	@echo "  PACK $@"
	@$(BUILD)/bin/dorami pack --firmware $(FIRMWARE) -o $@ \
		--module $(RTC)/module.elf --serves 0x08525443 --grant 0x101000:4K >/dev/null

TEST_PRODUCTS += $(RTC)/dorami.bin $(RTC)/clock

.PHONY: example-rtc
example-rtc: all $(RTC)/dorami.bin $(RTC)/clock
	$(BUILD)/bin/dorami boot --image $(RTC)/dorami.bin --add $(RTC)/clock -- ./clock
