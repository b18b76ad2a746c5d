# The shims that `dorami pack` puts in front of a firmware and of a module.
FIRMWARE_SHIM_OBJECTS := $(call objects,bare,shim/firmware.S shim/boot.S shim/trap.S shim/hide.c)
MODULE_SHIM_OBJECTS := $(call objects,bare,shim/module.S)

# For the trees that are built into a firmware.
CLI_SOURCES += shim/hide.c

# With t1 or t2 as a source, the upper half of an instruction can read as a system instruction.
$(FIRMWARE_SHIM_OBJECTS) $(MODULE_SHIM_OBJECTS): EXTRA_FLAGS = -mno-relax -ffixed-t1 -ffixed-t2

$(BUILD)/shim.elf: $(FIRMWARE_SHIM_OBJECTS)
$(BUILD)/module-shim.elf: $(MODULE_SHIM_OBJECTS)
$(BUILD)/shim.elf $(BUILD)/module-shim.elf: $(BUILD)/obj/script/shim/shim.ld
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -T $(filter %.ld,$^) $(filter %.o,$^) -o $@.tmp && mv $@.tmp $@

$(BUILD)/shim.bin $(BUILD)/module-shim.bin: %.bin: %.elf
	@$(CROSS)objcopy -O binary $< $@.tmp && mv $@.tmp $@

PRODUCTS += $(BUILD)/shim.bin $(BUILD)/module-shim.bin
