# The Linux module, and the probe with which the demonstration tries to read an enclave.
DRIVER_SOURCES := driver/Kbuild $(wildcard driver/*.[ch])
DRIVER_HEADERS := include/dorami/ioctl.h include/dorami/sbi.h

# The folder that DKMS is given. The guest's module is built from a copy of it.
DKMS_SOURCE := $(BUILD)/dkms/dorami-$(VERSION)

$(DKMS_SOURCE)/dkms.conf: driver/dkms.conf $(DRIVER_SOURCES) $(DRIVER_HEADERS)
	@rm -rf $(@D) && mkdir -p $(@D)/dorami
	@cp $(DRIVER_SOURCES) $(@D) && cp $(DRIVER_HEADERS) $(@D)/dorami
	@sed 's/@VERSION@/$(VERSION)/' $< >$@.tmp && mv $@.tmp $@

# The recipe for a module whose Kbuild file and sources are in the folder of its first prerequisite.
# Kbuild writes beside the sources, so it gets a copy.
define build_kernel_module
@echo "  KBUILD $@"
@rm -rf $(BUILD)/kbuild/$(@F) && mkdir -p $(BUILD)/kbuild $(@D) && cp -R $(<D) $(BUILD)/kbuild/$(@F)
@scripts/kbuild.sh $(DEPS)/linux $(BUILD)/kbuild/$(@F) KCFLAGS=-Werror
@$(CROSS)objcopy --strip-debug $(BUILD)/kbuild/$(@F)/$(@F) $@.tmp && mv $@.tmp $@
endef

$(BUILD)/guest/dorami.ko: $(DKMS_SOURCE)/dkms.conf $(DEPS)/ready
	$(build_kernel_module)

$(BUILD)/guest/dorami-probe.ko: driver/probe/Kbuild driver/probe/probe.c $(DEPS)/ready
	$(build_kernel_module)

$(BUILD)/guest/dorami-probe.sh: driver/probe/probe.sh
	@install -D $< $@

PRODUCTS += $(addprefix $(BUILD)/guest/,dorami.ko dorami-probe.ko dorami-probe.sh)
