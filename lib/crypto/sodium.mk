# What vaults and certificates share of libsodium.
SODIUM_SUPPORT := lib/crypto/sodium_support.c $(SODIUM)/crypto_verify/sodium/verify.c

# libsodium includes these and uses nothing of them.
SODIUM_EMPTY_HEADERS := $(addprefix $(BUILD)/sodium/include/,stdio.h sys/types.h)
$(SODIUM_EMPTY_HEADERS):
	@mkdir -p $(@D) && touch $@

# $(eval $(call uses_sodium,SOURCES)), for libsodium's files and for ours that include its headers.
# Its generator needs an operating system, and only its unused key makers call it.
sodium_objects = $(foreach flavour,host guest bare fuzz,$(call objects,$(flavour),$(1)))
define uses_sodium
$(call sodium_objects,$(1)): lib/crypto/sodium.mk
$(call sodium_objects,$(1)): EXTRA_FLAGS += $(SODIUM_FLAGS)
$(call sodium_objects,$(filter $(SODIUM)/%,$(1))): EXTRA_FLAGS += -w -DNATIVE_LITTLE_ENDIAN \
	-Drandombytes_H '-Drandombytes_buf(bytes,size)=__builtin_trap()'
$(call objects,bare,$(1)): EXTRA_FLAGS += -D_LIBC_LIMITS_H_ -fbuiltin -isystem $(BUILD)/sodium/include
$(call objects,bare,$(1)): | $(SODIUM_EMPTY_HEADERS)
endef

$(eval $(call uses_sodium,$(SODIUM_SUPPORT)))
