# What `dorami boot --machine k230` uses unless it is given another tree or image.
$(BUILD)/k230.dtb: cli/boot/k230.dts
	@echo "  DTC $@"
	@dtc -q -O dtb -o $@.tmp $< && mv $@.tmp $@

$(BUILD)/k230.bin: $(PACK_INPUTS) $(FIRMWARE)
	@echo "  PACK $@"
	@$(BUILD)/bin/dorami pack --firmware $(FIRMWARE) --shadow-csr 0x7c9-0x7cb -o $@ >/dev/null

DATA_FILES += $(BUILD)/k230.dtb $(BUILD)/k230.bin

# For the real board, whose boot loader passes no fw_dynamic block.
$(BUILD)/stage/%: examples/boot-chain/%
	@install -D -m 644 $< $@

DATA_FILES += $(BUILD)/stage/stage.S $(BUILD)/stage/stage.ld

# For `dorami boot --gdb`.
$(BUILD)/enclave_gdb.py: cli/boot/enclave_gdb.py
	@install -D -m 644 $< $@

DATA_FILES += $(BUILD)/enclave_gdb.py
