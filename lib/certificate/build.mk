# Ordinary Ed25519, for any flavour. It needs libsodium's curve and lib/ed25519.c beside it.
CERTIFICATE_SODIUM := $(addprefix $(SODIUM)/crypto_,hash/sha512/cp/hash_sha512_cp.c \
	$(addprefix sign/ed25519/ref10/,keypair.c open.c sign.c))
CERTIFICATE_SOURCES := lib/certificate/signature.c $(CERTIFICATE_SODIUM)

certificate_objects = $(foreach flavour,host guest bare fuzz,$(call objects,$(flavour),$(1)))
$(call certificate_objects,$(CERTIFICATE_SOURCES)): EXTRA_FLAGS += $(SODIUM_FLAGS) \
	$(foreach name,sodium_memzero sodium_memcmp crypto_verify_32,-D$(name)=certificate_$(name))
$(call certificate_objects,$(CERTIFICATE_SODIUM)): EXTRA_FLAGS += -w -DNATIVE_LITTLE_ENDIAN \
	-Drandombytes_H '-Drandombytes_buf(bytes,size)=__builtin_trap()'
$(call objects,bare,$(CERTIFICATE_SOURCES)): EXTRA_FLAGS += -D_LIBC_LIMITS_H_ -fbuiltin -Os \
	-isystem $(BUILD)/vault/include
$(call objects,bare,$(CERTIFICATE_SOURCES)): | $(VAULT_EMPTY_HEADERS)
