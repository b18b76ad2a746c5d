# The kernel inside an enclave. All but runtime/machine/riscv also builds on the host, for the fuzzers.
RUNTIME_PORTABLE_SOURCES := $(wildcard runtime/*.c runtime/*/*.c)
RUNTIME_SOURCES := $(sort $(RUNTIME_PORTABLE_SOURCES) $(wildcard runtime/machine/riscv/*.[cS]))
RUNTIME_OBJECTS = $(call objects,bare,$(RUNTIME_SOURCES) $(SHA3_SOURCES) $(BARE_BUNDLE_SOURCES) \
	$(VAULT_SOURCES) $(CERTIFICATE_SOURCES) $(SODIUM_CURVE) lib/ed25519.c \
	lib/freestanding/memory.c lib/freestanding/string.c)

# Linux's own headers give the numbers and structures of its system calls.
RUNTIME_FLAGS := -idirafter /usr/$(CROSS:-=)/include
$(call objects,bare,$(RUNTIME_SOURCES)): EXTRA_FLAGS += $(RUNTIME_FLAGS)

define link_runtime
@mkdir -p $(@D)
@echo "  LD $@"
@$(bare_CC) $(BARE_LDFLAGS) -T runtime/machine/riscv/runtime.ld $(filter %.o,$^) -o $(@:.bin=.elf)
@$(CROSS)objcopy -O binary $(@:.bin=.elf) $@.tmp && mv $@.tmp $@
endef

$(BUILD)/runtime.bin: $(RUNTIME_OBJECTS) runtime/machine/riscv/runtime.ld
	$(link_runtime)

# For scripts/tcb.py.
tcb: $(BUILD)/runtime.objects
$(BUILD)/runtime.objects: $(BUILD)/runtime.bin
	@echo $(RUNTIME_OBJECTS) >$@
