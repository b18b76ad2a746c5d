# SHA-3 and signatures. Of libsodium, only the file with the curve arithmetic is compiled.
SODIUM := $(DEPS)/src/libsodium/src/libsodium
SODIUM_CURVE := $(SODIUM)/crypto_core/ed25519/ref10/ed25519_ref10.c
SODIUM_FLAGS := -isystem $(SODIUM)/include/sodium -DCONFIGURED=1 -DHAVE_TI_MODE \
	-DSODIUM_STATIC -Dsodium_is_zero=ed25519_is_zero

# For the flavours host and guest.
CRYPTO_SOURCES := lib/crypto/sha3.c lib/crypto/keccak.c lib/crypto/ed25519.c $(SODIUM_CURVE)
# For the flavour bare. Link with --gc-sections.
SHA3_SOURCES := lib/crypto/sha3.c lib/crypto/keccak_riscv.S
BARE_CRYPTO_OBJECTS := $(call objects,bare,$(SHA3_SOURCES) lib/crypto/ed25519.c $(SODIUM_CURVE))

$(BUILD)/obj/%/lib/crypto/ed25519.c.o: EXTRA_FLAGS += $(SODIUM_FLAGS)
CURVE_BARRIER := lib/crypto/ed25519_barrier.h
$(BUILD)/obj/%/$(SODIUM_CURVE).o: EXTRA_FLAGS += $(SODIUM_FLAGS) -w -include $(CURVE_BARRIER)
$(foreach flavour,host guest bare,$(call objects,$(flavour),$(SODIUM_CURVE))): $(CURVE_BARRIER)

# _LIBC_LIMITS_H_ keeps the compiler's limits.h from looking for the C library's.
$(call objects,bare,lib/crypto/ed25519.c $(SODIUM_CURVE)): EXTRA_FLAGS += -D_LIBC_LIMITS_H_ \
	-fbuiltin -fno-jump-tables

# These save a fifth of a signature's instructions, for 2 KiB of code.
$(call objects,bare,$(SODIUM_CURVE)): EXTRA_FLAGS += -O3 -fipa-pta -fno-schedule-insns -mtune=size

include lib/crypto/sodium.mk
