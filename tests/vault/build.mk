VAULT_TESTS := $(BUILD)/tests/vault
TEST_PRODUCTS += $(addprefix $(VAULT_TESTS)/,real plain bare.o)

VAULT_RIG := $(addprefix tests/vault/,rig.c audit.c model.c steps.c digest.c)
VAULT_PLAIN := $(filter-out $(VAULT_CIPHER_SOURCES),$(VAULT_SOURCES)) tests/vault/plain_cipher.c

$(VAULT_TESTS)/real: $(call objects,host,$(VAULT_SOURCES) \
	$(addprefix tests/vault/,semantics.c crashes.c tampering.c sample.c))
$(VAULT_TESTS)/plain: $(call objects,host,$(VAULT_PLAIN) tests/vault/scale.c)
$(VAULT_TESTS)/real $(VAULT_TESTS)/plain: $(call objects,host,$(VAULT_RIG) tests/vault/main.c)
	@mkdir -p $(@D)
	@echo "  LD $@"
	@$(host_CC) $^ -o $@.tmp && mv $@.tmp $@

$(VAULT_TESTS)/bare.o: $(call objects,bare,$(VAULT_SOURCES) $(wildcard lib/freestanding/*.c))
	@mkdir -p $(@D)
	@$(CROSS)ld --relocatable $^ -o $@.tmp && mv $@.tmp $@

$(eval $(call fuzz_target,vault,tests/vault/fuzz_vault.c $(VAULT_RIG) $(VAULT_PLAIN), \
	$(VAULT_TESTS)/seed-0 $(VAULT_TESTS)/seed-2))
$(call objects,fuzz,$(VAULT_RIG) tests/vault/plain_cipher.c): \
	EXTRA_FLAGS += -fno-sanitize=fuzzer-no-link

# The first byte counts the forgeries.
$(VAULT_TESTS)/seed-%:
	@mkdir -p $(@D)
	@$(PYTHON) -c 'import random, sys; random.seed($*); \
		sys.stdout.buffer.write(bytes([$*]) + random.randbytes(300))' >$@.tmp && mv $@.tmp $@

VAULT_GUESTS := $(addprefix $(VAULT_TESTS)/,linux-files ledger promises hoard)
TEST_PRODUCTS += $(VAULT_GUESTS)
$(VAULT_TESTS)/linux-files: $(call objects,guest,$(addprefix tests/enclave/,check.c linux_files.c \
	linux_names.c linux_mappings.c))
$(VAULT_TESTS)/ledger: $(call objects,guest,tests/vault/ledger.c) $(GUEST_LIB)/libsqlite3.a
$(call objects,guest,tests/vault/ledger.c): EXTRA_FLAGS += -isystem $(GUEST_INCLUDE)
$(VAULT_TESTS)/promises $(VAULT_TESTS)/hoard: $(VAULT_TESTS)/%: $(call objects,guest,tests/vault/%.c)
$(VAULT_GUESTS): EXTRA_LIBS := -lm
$(VAULT_GUESTS):
	$(link_guest_program)

.PHONY: test-vault vault-kills
test-vault: all $(VAULT_TESTS)/hoard | test-packages
	@env -u MAKEFLAGS -u MAKELEVEL $(PYTEST) --dist=load -v tests/vault/at_full_size.py $(TESTS)

vault-kills: all $(VAULT_TESTS)/ledger
	@$(BUILD)/bin/dorami boot --add $(VAULT_TESTS)/ledger -- ./ledger 1000
