ENCLAVE_TESTS := $(BUILD)/tests/enclave
enclave_objects = $(call objects,guest,$(addprefix tests/enclave/,$(1)))
LINUX_CASES := check.c $(notdir $(wildcard tests/enclave/linux_*.c))
GUEST_SDK_OBJECTS := $(call objects,guest,$(SDK_SOURCES) $(CRYPTO_SOURCES))

ENCLAVE_PROGRAMS := $(addprefix $(ENCLAVE_TESTS)/,linux-glibc enclave_only terminal liar victim \
	rogue old_rogue escapes crowds misaligned trapped room-glibc spy)
$(ENCLAVE_TESTS)/linux-glibc: $(call enclave_objects,$(LINUX_CASES))
$(ENCLAVE_TESTS)/linux-glibc: EXTRA_LIBS := -lm
$(ENCLAVE_TESTS)/enclave_only: $(call enclave_objects,check.c enclave_only.c)
$(ENCLAVE_TESTS)/room-glibc: $(call enclave_objects,room.c)
$(ENCLAVE_TESTS)/terminal: $(call enclave_objects,terminal.c)
$(ENCLAVE_TESTS)/liar: $(call enclave_objects,liar.c) $(GUEST_SDK_OBJECTS)
$(ENCLAVE_TESTS)/spy: $(call enclave_objects,spy.c) $(GUEST_SDK_OBJECTS)
$(ENCLAVE_TESTS)/liar: EXTRA_LIBS := -Wl,--wrap=serve,--wrap=lending_begin
$(ENCLAVE_TESTS)/spy: EXTRA_LIBS := -Wl,--wrap=serve
$(ENCLAVE_TESTS)/escapes: $(call enclave_objects,escapes.c)
$(ENCLAVE_TESTS)/victim: $(call enclave_objects,victim.c)
$(ENCLAVE_TESTS)/rogue: $(call enclave_objects,rogue.c) $(GUEST_SDK_OBJECTS)
$(ENCLAVE_TESTS)/old_rogue: $(call enclave_objects,old_rogue.c) $(GUEST_SDK_OBJECTS)
$(ENCLAVE_TESTS)/crowds: $(call enclave_objects,check.c crowds.c)
$(ENCLAVE_TESTS)/trapped: $(call enclave_objects,check.c trapped.c)
$(ENCLAVE_TESTS)/misaligned: $(call enclave_objects,check.c misaligned.c misaligned_step.S) \
	$(call objects,guest,runtime/tasks/misaligned.c)
$(ENCLAVE_PROGRAMS):
	$(link_guest_program)

# The same cases on musl, and those on memory as a static PIE, which Debian 12's glibc cannot make.
MUSL := $(GUEST_LIB:gnu=musl)
STATIC_PIE_FLAGS := -pie -Wl,-static,--no-dynamic-linker
MUSL_PROGRAMS := $(addprefix $(ENCLAVE_TESTS)/,linux-musl linux-pie room-musl dynamic-musl)
$(MUSL_PROGRAMS): MUSL_PARTS = -static $(MUSL)/crt1.o $(MUSL)/libc.a
$(ENCLAVE_TESTS)/linux-pie: MUSL_PARTS = $(STATIC_PIE_FLAGS) $(MUSL)/rcrt1.o $(MUSL)/libc.a
$(ENCLAVE_TESTS)/dynamic-musl: MUSL_PARTS = -pie $(MUSL)/Scrt1.o -L$(MUSL) -lc \
	-Wl,--dynamic-linker=/lib/ld-musl-riscv64.so.1
$(ENCLAVE_TESTS)/linux-musl: $(addprefix tests/enclave/,$(LINUX_CASES))
$(ENCLAVE_TESTS)/linux-pie: tests/enclave/check.c tests/enclave/linux_memory.c
$(ENCLAVE_TESTS)/room-musl: tests/enclave/room.c
$(ENCLAVE_TESTS)/dynamic-musl: tests/enclave/check.c tests/enclave/dynamic.c
$(MUSL_PROGRAMS): tests/enclave/check.h tests/enclave/children.h
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(guest_CC) $(guest_FLAGS) -fPIE -nostdinc -isystem $(GUEST_INCLUDE)/riscv64-linux-musl -nostdlib -s \
		$(filter %.c,$^) $(MUSL_PARTS) -lgcc -o $@.tmp && mv $@.tmp $@

$(ENCLAVE_TESTS)/streams: tests/enclave/streams.cc
	@mkdir -p $(@D)
	@echo "  CXX $<"
	@$(CROSS)g++ -O2 -Wall -Wextra -Werror -static -s $< -o $@.tmp && mv $@.tmp $@

$(ENCLAVE_TESTS)/gullible.bin: $(filter-out %/guard.c.o,$(RUNTIME_OBJECTS)) \
		$(call objects,bare,tests/enclave/gullible.c)
	$(link_runtime)
$(call objects,bare,tests/enclave/gullible.c): EXTRA_FLAGS += $(RUNTIME_FLAGS)

$(ENCLAVE_TESTS)/deaf.bin: $(call objects,bare,tests/enclave/deaf.S)
	@mkdir -p $(@D)
	@$(bare_CC) $(BARE_LDFLAGS) $< -o $(@:.bin=.elf)
	@$(CROSS)objcopy -O binary $(@:.bin=.elf) $@.tmp && mv $@.tmp $@

$(ENCLAVE_TESTS)/heap: $(call objects,host,tests/enclave/check.c tests/enclave/heap.c \
		$(addprefix runtime/,base/copy.c memory/frames.c memory/heap.c memory/pages.c))
	@mkdir -p $(@D)
	@$(host_CC) $^ -o $@.tmp && mv $@.tmp $@

$(ENCLAVE_TESTS)/tiny-pie: TINY_FLAGS := $(STATIC_PIE_FLAGS)
$(ENCLAVE_TESTS)/tiny: TINY_FLAGS := -static
$(ENCLAVE_TESTS)/tiny $(ENCLAVE_TESTS)/tiny-pie: tests/enclave/tiny.S
	@mkdir -p $(@D)
	@$(guest_CC) -nostdlib -s $(TINY_FLAGS) $< -o $@.tmp && mv $@.tmp $@

# Each byte in turn as the choice of a call, with the plainest of replies between them.
$(ENCLAVE_TESTS)/replies:
	@mkdir -p $(@D)
	@$(PYTHON) -c 'print(*("\0" * 7 + chr(call) for call in range(128)), sep="")' >$@.tmp && mv $@.tmp $@

TEST_PRODUCTS += $(BUILD)/runtime.objects $(ENCLAVE_PROGRAMS) $(MUSL_PROGRAMS) \
	$(addprefix $(ENCLAVE_TESTS)/,streams gullible.bin deaf.bin heap tiny)

mutant-products: $(filter $(ENCLAVE_TESTS)/%,$(TEST_PRODUCTS)) $(EXAMPLES)/hello $(EXAMPLES)/counter \
	$(BUILD)/guest/libdorami.a $(BUILD)/guest/pkgconfig/dorami.pc

SIMULATED_SOURCES := $(filter-out runtime/memory/heap.c,$(RUNTIME_PORTABLE_SOURCES))
$(call objects,fuzz,$(SIMULATED_SOURCES)): EXTRA_FLAGS += -include tests/enclave/simulated.h
SIMULATOR_SOURCES := $(addprefix tests/enclave/,simulator.c simulator_parts.c) $(SIMULATED_SOURCES) \
	sdk/failure.c sdk/launch/launch.c sdk/launch/program.c $(CRYPTO_SOURCES) $(BUNDLE_SOURCES) \
	$(CERTIFICATE_SOURCES) \
	$(filter-out $(VAULT_CIPHER_SOURCES),$(VAULT_SOURCES)) tests/vault/plain_cipher.c
$(eval $(call fuzz_target,program,tests/enclave/fuzz_program.c $(SIMULATOR_SOURCES), \
	$(ENCLAVE_TESTS)/tiny $(ENCLAVE_TESTS)/tiny-pie))
$(foreach name,replies calls,$(eval $(call fuzz_target,$(name), \
	tests/enclave/fuzz_$(name).c $(SIMULATOR_SOURCES),$(ENCLAVE_TESTS)/replies)))
