# Vaults, for any flavour. The flavour bare needs lib/freestanding/ beside them.
VAULT_SODIUM := $(addprefix $(SODIUM)/crypto_, \
	aead/xchacha20poly1305/sodium/aead_xchacha20poly1305.c core/hchacha20/core_hchacha20.c \
	stream/chacha20/stream_chacha20.c stream/chacha20/ref/chacha20_ref.c \
	onetimeauth/poly1305/onetimeauth_poly1305.c onetimeauth/poly1305/donna/poly1305_donna.c \
	shorthash/siphash24/ref/shorthash_siphash24_ref.c)
VAULT_CIPHER_SOURCES := lib/vault/cipher.c $(VAULT_SODIUM) $(SODIUM_SUPPORT)
VAULT_SOURCES := $(sort $(wildcard lib/vault/*.c) $(VAULT_CIPHER_SOURCES))

$(eval $(call uses_sodium,lib/vault/cipher.c $(VAULT_SODIUM)))
