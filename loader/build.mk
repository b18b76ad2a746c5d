# The loader, the trusted part of an image (monitor.bin), and the default image.
FDT := $(DEPS)/src/dtc/libfdt
FDT_SOURCES := $(addprefix $(FDT)/,fdt.c fdt_addresses.c fdt_check.c fdt_ro.c fdt_rw.c fdt_wip.c)
MACHINE_SOURCES := $(sort $(wildcard lib/machine/*.c))

LOADER_SOURCES := $(sort $(wildcard loader/*.[cS])) $(MACHINE_SOURCES) lib/formats/image.c \
	lib/views/compartment_view.c lib/views/dma_table.c lib/scan.c lib/freestanding/string.c
LOADER_OBJECTS := $(call objects,bare,$(LOADER_SOURCES) $(FDT_SOURCES))
$(LOADER_OBJECTS): EXTRA_FLAGS += $(ADDRESS_FREE_FLAGS) -isystem $(FDT) -D_LIBC_LIMITS_H_
# Monitor and loader share 128 KiB. The scan and libfdt's walks stay optimised for speed.
$(call objects,bare,$(wildcard loader/*.c) $(MACHINE_SOURCES) lib/formats/image.c \
	$(filter-out %/fdt.c %/fdt_ro.c,$(FDT_SOURCES))): EXTRA_FLAGS += -Os

# `dorami pack` and `dorami inspect` read a device tree as the loader does.
CLI_SOURCES += $(MACHINE_SOURCES) $(FDT_SOURCES)
host_FLAGS += -isystem $(FDT)
guest_FLAGS += -isystem $(FDT)
$(BUILD)/obj/%/cli/image/pack.c.o: EXTRA_FLAGS += -DDORAMI_VERSION='"$(VERSION)"'

# The linker script tells the loader from the monitor by this archive's name.
$(BUILD)/obj/loader.a: $(LOADER_OBJECTS)
	@rm -f $@.tmp && $(CROSS)ar rcsD $@.tmp $^ && mv $@.tmp $@

$(BUILD)/monitor.elf: LINK_BASE := 0x80000000
$(BUILD)/obj/monitor-elsewhere.elf: LINK_BASE := 0x40200000
$(BUILD)/monitor.elf $(BUILD)/obj/monitor-elsewhere.elf: $(BUILD)/obj/script/monitor/image.ld \
		$(MONITOR_OBJECTS) $(BARE_CRYPTO_OBJECTS) $(BUILD)/obj/loader.a
	@echo "  LD $@"
	@$(bare_CC) $(BARE_LDFLAGS) -Wl,--defsym=LINK_BASE=$(LINK_BASE),-Map=$(@:.elf=.map) \
		-Wl,--no-warn-rwx-segments -T $^ -o $@.tmp && mv $@.tmp $@

# Two links that give the same bytes show that the image holds no address.
$(BUILD)/monitor.bin: $(BUILD)/monitor.elf $(BUILD)/obj/monitor-elsewhere.elf
	@$(CROSS)objcopy -O binary $< $@.tmp
	@$(CROSS)objcopy -O binary $(word 2,$^) $(BUILD)/obj/monitor-elsewhere.bin
	@cmp $@.tmp $(BUILD)/obj/monitor-elsewhere.bin && mv $@.tmp $@

# The machine for which `dorami pack` checks grants, unless told of another.
$(BUILD)/virt.dtb: $(QEMU) loader/build.mk
	@$(QEMU) -machine virt,iommu-sys=on,dumpdtb=$@.tmp -seed 0 -smp 2 -m 2G -bios none \
		-display none -nodefaults 2>/dev/null && mv $@.tmp $@

PACK_INPUTS := $(BUILD)/bin/dorami $(BUILD)/monitor.bin $(BUILD)/shim.bin $(BUILD)/module-shim.bin \
	$(BUILD)/virt.dtb $(BUILD)/devices.txt

$(BUILD)/devices.txt: cli/image/devices.txt
	@mkdir -p $(@D) && cp $< $@.tmp && mv $@.tmp $@

$(BUILD)/dorami.bin: $(PACK_INPUTS) $(FIRMWARE)
	@echo "  PACK $@"
	@$(BUILD)/bin/dorami pack --firmware $(FIRMWARE) -o $@ >/dev/null

PRODUCTS += $(BUILD)/dorami.bin

.PHONY: tcb
tcb: $(BUILD)/monitor.elf | test-packages
	@$(PYTHON) scripts/tcb.py $< $(MONITOR_OBJECTS) $(BARE_CRYPTO_OBJECTS) -- \
		$(LOADER_OBJECTS)
