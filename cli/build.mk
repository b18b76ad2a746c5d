# The dorami command, for this machine and, statically linked, for the guest.
include cli/bundle/build.mk
CLI_SOURCES += guest/channel.c lib/views/compartment_view.c lib/formats/image.c lib/scan.c \
	lib/views/view.c
CLI_ALL_SOURCES := $(sort $(wildcard cli/*.c cli/*/*.c) $(CLI_SOURCES) $(SDK_SOURCES) \
	$(CRYPTO_SOURCES))

CLI_MAIN_OBJECTS := $(call objects,host,cli/main.c) $(call objects,guest,cli/main.c)
$(CLI_MAIN_OBJECTS): EXTRA_FLAGS += -DDORAMI_VERSION='"$(VERSION)"'
$(CLI_MAIN_OBJECTS): mk/toolchain.mk

$(BUILD)/bin/dorami: $(call objects,host,$(CLI_ALL_SOURCES))
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(host_CC) $(LDFLAGS) $^ -o $@.tmp && mv $@.tmp $@

$(BUILD)/guest/dorami: $(call objects,guest,$(CLI_ALL_SOURCES))
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) -static -s $^ -o $@.tmp && mv $@.tmp $@

PRODUCTS += $(BUILD)/bin/dorami $(BUILD)/guest/dorami

# For `dorami boot --gdb`.
DATA_FILES += $(addprefix $(BUILD)/,shim.elf module-shim.elf runtime.elf)
$(BUILD)/runtime.elf: $(BUILD)/runtime.bin ;

$(BUILD)/dorami.1: cli/manual.sh $(BUILD)/bin/dorami
	@echo "  MAN $@"
	@$^ >$@.tmp && mv $@.tmp $@

PRODUCTS += $(BUILD)/dorami.1
