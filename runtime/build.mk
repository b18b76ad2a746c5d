# The kernel inside an enclave. All but runtime/machine/riscv also builds on the host, for the fuzzers.
RUNTIME_PORTABLE_SOURCES := $(wildcard runtime/*.c runtime/*/*.c)
RUNTIME_SOURCES := $(sort $(RUNTIME_PORTABLE_SOURCES) $(wildcard runtime/machine/riscv/*.[cS]))
RUNTIME_OBJECTS = $(call objects,bare,$(RUNTIME_SOURCES) $(SHA3_SOURCES) $(BARE_BUNDLE_SOURCES) \
	$(VAULT_SOURCES) $(CERTIFICATE_SOURCES) $(SODIUM_CURVE) lib/crypto/ed25519.c \
	lib/freestanding/memory.c lib/freestanding/string.c)

# Linux's own headers give the numbers and structures of its system calls.
RUNTIME_FLAGS := -idirafter /usr/$(CROSS:-=)/include
$(call objects,bare,$(RUNTIME_SOURCES)): EXTRA_FLAGS += $(RUNTIME_FLAGS)

# Every start hashes the whole core, so only what programs do all the time is built for speed.
RUNTIME_BUSY := $(addprefix runtime/,run.c base/copy.c base/tree.c host/% memory/% machine/riscv/% \
	$(addprefix tasks/,scheduler.c wait.c timer.c futex.c) \
	$(addprefix files/,file.c io.c poll.c walk.c entry.c node.c handle.c descriptors.c) \
	$(addprefix kinds/,pipe.c epoll_wait.c host_socket.c host_stream.c stored.c) \
	$(addprefix calls/,table.c transfer.c messages.c futex.c copying.c) \
	systems/granted.c systems/granted_name.c systems/granted_file.c systems/vault%)
$(call objects,bare,$(filter-out $(RUNTIME_BUSY),$(RUNTIME_SOURCES))): EXTRA_FLAGS += -Os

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
