# `make install` and `make deb`. The command finds build/NAME at PREFIX/lib/dorami/NAME.
PREFIX ?= /usr/local

DATA_FILES += $(filter-out %/bin/dorami,$(PACK_INPUTS)) $(QEMU) $(KERNEL_IMAGE) \
	$(addprefix $(BUILD)/,dorami.bin monitor.elf runtime.bin guest/dorami guest/dorami.ko) \
	$(DEPS)/fw_dynamic.elf $(DEPS)/fw_dynamic.bin
PRODUCTS += $(DATA_FILES) $(DKMS_SOURCE)/dkms.conf
DEB = $(BUILD)/dorami_$(VERSION)_$(shell dpkg --print-architecture).deb

.PHONY: install uninstall deb
install uninstall: export DESTDIR := $(DESTDIR)
install uninstall: export PREFIX := $(PREFIX)

install: all
	@packaging/install.sh install $(VERSION) $(sort $(DATA_FILES))

uninstall:
	@packaging/install.sh uninstall $(VERSION) $(sort $(DATA_FILES))

deb: all
	@packaging/deb.sh $(DEB) $(VERSION) $(sort $(DATA_FILES))
