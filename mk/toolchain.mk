# Compilers, flags and the rule that turns a source file into an object of a given flavour.
VERSION := 0.1.0
BUILD := build
DEPS := $(BUILD)/deps
CROSS := riscv64-linux-gnu-
# Debian's own, which sees Debian's packages.
PYTHON := /usr/bin/python3 -B

WARNINGS := -Wall -Wextra -Werror -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wundef \
	-Wvla -Wformat=2 -Wpointer-arith -Wwrite-strings
COMMON_FLAGS = -std=gnu11 -O2 -g -I. -Iinclude -ffile-prefix-map="$$PWD"=. $(WARNINGS)

# host: this machine. guest: riscv64 Linux. bare: riscv64 with no library and no float registers.
host_CC = $(CC)
host_FLAGS = $(COMMON_FLAGS) -D_GNU_SOURCE -fPIC
guest_CC = $(CROSS)gcc
guest_FLAGS = $(COMMON_FLAGS) -D_GNU_SOURCE -fPIC
bare_CC = $(CROSS)gcc
bare_FLAGS = $(COMMON_FLAGS) -march=rv64imac_zicsr_zifencei -mabi=lp64 -mcmodel=medany \
	-mstrict-align -ffreestanding -fno-pic -fno-stack-protector -fno-asynchronous-unwind-tables \
	-ffunction-sections -fdata-sections -nostdinc -isystem lib/freestanding/include \
	-isystem $(shell $(CROSS)gcc -print-file-name=include)
BARE_LDFLAGS := -nostdlib -static -Wl,--gc-sections,--build-id=none,--fatal-warnings

# An object is made anew when one of these changes, as its flags may have.
PRODUCT_MAKEFILES := mk/toolchain.mk \
	$(filter-out $(BUILD)/% mk/% tests/% bench/% packaging/%,$(wildcard */*.mk */*/*.mk))

# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %,$(BUILD)/obj/$(1)/%.o,$(2))

# $(call flavour_rule,FLAVOUR,WHAT_INSTALLS_ITS_COMPILER)
# A target adds flags with EXTRA_FLAGS. Outputs are renamed into place, so that a killed build
# leaves no half-written file that looks up to date.
define flavour_rule
$(BUILD)/obj/$(1)/%.o: % $(PRODUCT_MAKEFILES) | $(2)
	@mkdir -p $$(@D)
	@echo "  CC $(1) $$<"
	@$$($(1)_CC) $$($(1)_FLAGS) $$(EXTRA_FLAGS) -MD -MP -MT $$@ -MF $$@.deps -c $$< -o $$@.tmp
	@mv $$@.deps $$(@:.o=.d) && mv $$@.tmp $$@
endef
$(foreach flavour,host guest bare,$(eval $(call flavour_rule,$(flavour))))
