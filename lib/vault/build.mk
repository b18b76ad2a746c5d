# Vaults, for any flavour. The flavour bare needs lib/freestanding/ beside them.
VAULT_SODIUM := $(addprefix $(SODIUM)/crypto_, \
	aead/xchacha20poly1305/sodium/aead_xchacha20poly1305.c core/hchacha20/core_hchacha20.c \
	stream/chacha20/stream_chacha20.c stream/chacha20/ref/chacha20_ref.c \
	onetimeauth/poly1305/onetimeauth_poly1305.c onetimeauth/poly1305/donna/poly1305_donna.c \
	shorthash/siphash24/ref/shorthash_siphash24_ref.c verify/sodium/verify.c)
VAULT_CIPHER_SOURCES := lib/vault/cipher.c $(VAULT_SODIUM)
VAULT_SOURCES := $(sort $(wildcard lib/vault/*.c) $(VAULT_SODIUM))

vault_objects = $(foreach flavour,host guest bare,$(call objects,$(flavour),$(1)))
$(call vault_objects,$(VAULT_CIPHER_SOURCES)): EXTRA_FLAGS += $(SODIUM_FLAGS)
# libsodium's generator needs an operating system, and only its unused key makers call it.
$(call vault_objects,$(VAULT_SODIUM)): EXTRA_FLAGS += -w -DNATIVE_LITTLE_ENDIAN -Drandombytes_H \
	'-Drandombytes_buf(bytes,size)=__builtin_trap()'
$(call objects,bare,$(VAULT_CIPHER_SOURCES)): EXTRA_FLAGS += -D_LIBC_LIMITS_H_ -fbuiltin

# libsodium includes these and uses nothing of them.
VAULT_EMPTY_HEADERS := $(addprefix $(BUILD)/vault/include/,stdio.h sys/types.h)
$(call objects,bare,$(VAULT_SODIUM)): EXTRA_FLAGS += -isystem $(BUILD)/vault/include
$(call objects,bare,$(VAULT_SODIUM)): | $(VAULT_EMPTY_HEADERS)
$(VAULT_EMPTY_HEADERS):
	@mkdir -p $(@D) && touch $@
