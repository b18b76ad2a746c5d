/* SPDX-License-Identifier: BSD-2-Clause */
/* Encrypted blocks, each under a key of its own. */
#include "lib/crypto/wipe.h"
#include "lib/vault/state.h"

/* A key is used once, so its nonce need not vary. */
static const uint8_t zero_nonce[VAULT_NONCE_SIZE];

enum vault_status vault_outcome(enum vault_status claimed)
{
    return claimed == VAULT_OK || claimed == VAULT_FULL ? claimed : VAULT_STORAGE_FAILED;
}

void vault_make_secret(struct vault *vault, void *secret, size_t size)
{
    const uint64_t label[] = {++vault->secrets_made, 0};
    uint8_t derived[VAULT_KEY_SIZE];

    vault_derive(derived, vault->session_key, label);
    memcpy(secret, derived, size);
    wipe(derived, sizeof(derived));
}

enum vault_status vault_read_block(struct vault *vault, const struct vault_pointer *pointer,
                                   void *to)
{
    const struct vault_cipher cipher = {.key = pointer->key, .nonce = zero_nonce};
    enum vault_status status = VAULT_OK;

    if (vault->setup.services->read(vault->setup.context, pointer->block, to) != VAULT_OK)
        status = VAULT_STORAGE_FAILED;
    else if (!vault_decrypt(to, VAULT_BLOCK_SIZE, pointer->tag, &cipher))
        status = VAULT_DAMAGED;
    if (status != VAULT_OK)
        memset(to, 0, VAULT_BLOCK_SIZE);
    return status;
}

enum vault_status vault_write_block(struct vault *vault, struct vault_pointer *pointer,
                                    const void *from)
{
    const struct vault_cipher cipher = {.key = pointer->key, .nonce = zero_nonce};

    VAULT_TRY(vault->failure);
    vault_make_secret(vault, pointer->key, sizeof(pointer->key));
    vault_encrypt(vault->scratch.bytes, pointer->tag, from, VAULT_BLOCK_SIZE, &cipher);
    return vault_outcome(
        vault->setup.services->write(vault->setup.context, pointer->block, vault->scratch.bytes));
}
