# The guest's root file system. `dorami boot` appends the user's files to this archive.
INITRAMFS := $(BUILD)/guest/initramfs.cpio
GUEST_ROOT := $(BUILD)/guest/root
GUEST_ETC := $(wildcard guest/etc/*)
GUEST_MODULES := $(addprefix $(DEPS)/modules/,failover.ko net_failover.ko virtio_net.ko) \
	$(filter %/dorami.ko,$(PRODUCTS))

# Debian's C and C++ libraries. `dorami measure` reads them here, so the guest has the same names.
SYSROOT := $(BUILD)/guest/sysroot
SYSROOT_FILES := $(SYSROOT)/lib/ld-linux-riscv64-lp64d.so.1 \
	$(addprefix $(SYSROOT)/lib/riscv64-linux-gnu/,libanl.so.1 libatomic.so.1 libc.so.6 libdl.so.2 \
	libgcc_s.so.1 libm.so.6 libpthread.so.0 libresolv.so.2 librt.so.1 libstdc++.so.6 libutil.so.1)

$(SYSROOT)/%: $(DEPS)/riscv64/usr/%
	@install -D $< $@.tmp && mv $@.tmp $@

$(BUILD)/guest/agent: $(call objects,guest,$(wildcard guest/*.c))
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) -static -s $^ -o $@.tmp && mv $@.tmp $@

$(INITRAMFS): guest/init $(GUEST_ETC) $(GUEST_MODULES) $(BUILD)/guest/agent $(BUILD)/guest/dorami \
		$(BUSYBOX) $(SYSROOT_FILES)
	@echo "  CPIO $@"
	@rm -rf $(GUEST_ROOT)
	@install -d $(addprefix $(GUEST_ROOT)/,. bin dev etc lib lib/modules proc root sbin sys usr)
	@install -d -m 1777 $(GUEST_ROOT)/tmp
	@ln -s ../bin $(GUEST_ROOT)/usr/bin
	@install -D -t $(GUEST_ROOT)/lib $(firstword $(SYSROOT_FILES))
	@install -D -t $(GUEST_ROOT)/lib/riscv64-linux-gnu $(filter $(SYSROOT)/lib/riscv64-%,$^)
	@install guest/init $(GUEST_ROOT)
	@install $(BUSYBOX) $(BUILD)/guest/dorami $(GUEST_ROOT)/bin
	@install $(BUILD)/guest/agent $(GUEST_ROOT)/sbin
	@install -m 644 $(GUEST_ETC) $(GUEST_ROOT)/etc
	@install -m 644 $(GUEST_MODULES) $(GUEST_ROOT)/lib/modules
	@cd $(GUEST_ROOT) && find . -exec touch -h -d @0 {} + && find . | LC_ALL=C sort | \
		cpio --quiet --create --format=newc --owner=0:0 --reproducible >../$(@F).tmp
	@rm -rf $(GUEST_ROOT) && mv $@.tmp $@

# For tests and benchmarks that mount a bundle, in the order of loading.
EROFS_MODULES := $(addprefix $(BUILD)/guest/modules/,loop.ko crc32c_generic.ko libcrc32c.ko erofs.ko)
$(EROFS_MODULES): $(KERNEL_IMAGE)
	@mkdir -p $(@D)
	@xz -dc "$$(find $(DEPS)/linux/modules/ -name $(@F).xz)" >$@.tmp && mv $@.tmp $@

PRODUCTS += $(INITRAMFS)
DATA_FILES += $(INITRAMFS) $(SYSROOT_FILES)

.PHONY: run
run: all $(addprefix $(BUILD)/tests/containment/,spied_on.elf spy.bin spy-unconfined.bin)
	@scripts/demo.sh $(BUILD)
