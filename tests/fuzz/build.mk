# Fuzz targets for what goes into an image, and for what the loader reads.
FUZZ_SEEDS := $(BUILD)/tests/fuzz
FUZZ_IMAGE_SOURCES := lib/formats/image.c lib/scan.c lib/crypto/sha3.c lib/crypto/keccak.c

$(eval $(call fuzz_target,image,tests/fuzz/fuzz_image.c $(FUZZ_IMAGE_SOURCES), \
	$(FUZZ_SEEDS)/header.bin))
$(eval $(call fuzz_target,adapter,tests/fuzz/fuzz_adapter.c $(wildcard cli/adapter/*.c) shim/hide.c \
	$(FUZZ_IMAGE_SOURCES),$(addprefix $(FUZZ_SEEDS)/,firmware.elf segments.elf module.elf) $(FIRMWARE)))
$(eval $(call fuzz_target,machine,tests/fuzz/fuzz_machine.c $(MACHINE_SOURCES) $(FDT_SOURCES) \
	lib/views/compartment_view.c lib/views/view.c,$(FUZZ_SEEDS)/virt.dtb $(FUZZ_SEEDS)/aia.dtb))

$(call objects,fuzz,tests/fuzz/fuzz_adapter.c): $(BUILD)/shim.bin $(BUILD)/module-shim.bin
# libfdt itself accepts a tree whose blocks are misaligned.
$(call objects,fuzz,$(FDT_SOURCES)): EXTRA_FLAGS += -fno-sanitize=alignment

$(FUZZ_SEEDS)/module.elf: SEED_FLAGS := -DMODULE
$(FUZZ_SEEDS)/firmware.elf $(FUZZ_SEEDS)/module.elf: tests/fuzz/seed.S
	@mkdir -p $(@D)
	@$(bare_CC) $(SEED_FLAGS) -nostdlib -pie -Wl,--no-dynamic-linker,--no-relax,-z,max-page-size=16 \
		$< -o $@.tmp && mv $@.tmp $@

# With its count of sections zeroed, a file is read by its segments.
$(FUZZ_SEEDS)/segments.elf: $(FUZZ_SEEDS)/firmware.elf
	@{ head -c 60 $<; head -c 4 /dev/zero; tail -c +65 $<; } >$@.tmp && mv $@.tmp $@

$(FUZZ_SEEDS)/header.bin: $(FUZZ_SEEDS)/firmware.elf $(FUZZ_SEEDS)/module.elf $(PACK_INPUTS)
	@$(BUILD)/bin/dorami pack --firmware $< --module $(word 2,$^) --serves 0x09000001 \
		-o $@.tmp >/dev/null
	@truncate --size=4096 $@.tmp && mv $@.tmp $@

$(FUZZ_SEEDS)/aia.dtb: MACHINE_OPTIONS := ,aia=aplic-imsic,aclint=on,iommu-sys=on
$(FUZZ_SEEDS)/virt.dtb $(FUZZ_SEEDS)/aia.dtb: $(QEMU) | test-packages
	@mkdir -p $(@D)
	@$(QEMU) -machine virt,dumpdtb=$@.tmp$(MACHINE_OPTIONS) -seed 0 -smp 2 -bios none -display none \
		-nodefaults 2>/dev/null
	@dtc -q -I dtb -O dtb -o $@.tmp $@.tmp && mv $@.tmp $@
