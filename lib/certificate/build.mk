# Ordinary Ed25519, for any flavour. It needs libsodium's curve and lib/crypto/ed25519.c beside it.
CERTIFICATE_SIGNING := lib/certificate/signature.c $(addprefix $(SODIUM)/crypto_, \
	hash/sha512/cp/hash_sha512_cp.c $(addprefix sign/ed25519/ref10/,keypair.c open.c sign.c))
CERTIFICATE_SOURCES := $(CERTIFICATE_SIGNING) $(SODIUM_SUPPORT)

$(eval $(call uses_sodium,$(CERTIFICATE_SIGNING)))
$(call objects,bare,$(CERTIFICATE_SIGNING)): EXTRA_FLAGS += -Os
