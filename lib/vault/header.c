/* SPDX-License-Identifier: BSD-2-Clause */
/* The two copies of the header, which alone depend on the caller's key. */
#include "lib/crypto/wipe.h"
#include "lib/vault/state.h"

static const char header_label[] = "vault 1 headers.";
static const char session_label[] = "vault 1 sessions";

static enum vault_status derive(const struct vault *vault, uint64_t version, const char *label,
                                uint8_t derived[VAULT_KEY_SIZE])
{
    uint8_t key[VAULT_KEY_SIZE];
    bool has_key = vault->setup.services->get_key(vault->setup.context, version, key);

    if (has_key)
        vault_derive(derived, key, label);
    wipe(key, sizeof(key));
    return has_key ? VAULT_OK : VAULT_NO_KEY;
}

/* The session's key takes nothing from the storage, so no rollback can make it repeat. */
enum vault_status vault_make_keys(struct vault *vault)
{
    uint8_t random[VAULT_KEY_SIZE];
    uint8_t halfway[VAULT_KEY_SIZE];

    VAULT_TRY(derive(vault, vault->setup.version, header_label, vault->header_key));
    VAULT_TRY(derive(vault, vault->setup.version, session_label, vault->session_key));
    if (!vault->setup.services->get_random(vault->setup.context, random))
        return VAULT_NO_KEY;
    vault_derive(halfway, vault->session_key, random);
    vault_derive(vault->session_key, halfway, random + VAULT_LABEL_SIZE);
    wipe(random, sizeof(random));
    wipe(halfway, sizeof(halfway));
    return VAULT_OK;
}

static uint64_t checksum(const struct vault_header *header)
{
    static const uint8_t no_key[VAULT_HASH_KEY_SIZE];

    return vault_hash(no_key, header, offsetof(struct vault_header, checksum));
}

static struct vault_cipher cipher_of(const struct vault_header *header, const uint8_t *key)
{
    return (struct vault_cipher){key, (const uint8_t *)&header->plain.nonce, &header->plain,
                                 sizeof(header->plain)};
}

static enum vault_status refuse(const struct vault *vault, enum vault_status otherwise)
{
    const struct vault_marks *found = &vault->scratch.header.plain.nonce.marks;
    const struct vault_marks *own = &vault->setup.marks;

    if (found->author != own->author)
        return VAULT_OTHER_AUTHOR;
    if (found->name != own->name)
        return VAULT_OTHER_NAME;
    return found->program != own->program ? VAULT_OTHER_PROGRAM : otherwise;
}

/* Leaves it decrypted in the scratch block. */
static enum vault_status read_header(struct vault *vault, uint32_t block)
{
    struct vault_header *header = &vault->scratch.header;
    const struct vault_summary *summary = &header->secret.summary;
    uint8_t key[VAULT_KEY_SIZE];

    if (vault->setup.services->read(vault->setup.context, block, header) != VAULT_OK)
        return VAULT_STORAGE_FAILED;
    if (header->plain.magic != VAULT_MAGIC || header->checksum != checksum(header))
        return VAULT_DAMAGED;
    if (header->plain.format != VAULT_FORMAT)
        return VAULT_UNKNOWN_FORMAT;
    if (header->plain.version > vault->setup.version)
        return refuse(vault, VAULT_LATER_VERSION);
    VAULT_TRY(derive(vault, header->plain.version, header_label, key));

    const struct vault_cipher cipher = cipher_of(header, key);
    bool is_ours = vault_decrypt(&header->secret, sizeof(header->secret), header->tag, &cipher);

    wipe(key, sizeof(key));
    if (!is_ours)
        return refuse(vault, VAULT_FOREIGN);
    if (summary->generation == 0 || summary->height == 0 || summary->height > VAULT_HEIGHT_MAX ||
        summary->end < VAULT_HEADERS || summary->free_count > VAULT_HEADER_FREE)
        return VAULT_DAMAGED;
    return VAULT_OK;
}

static void seal_header(struct vault *vault)
{
    struct vault_header *header = &vault->scratch.header;
    const struct vault_cipher cipher = cipher_of(header, vault->header_key);

    memset(header, 0, sizeof(*header));
    header->plain.magic = VAULT_MAGIC;
    header->plain.format = VAULT_FORMAT;
    header->plain.version = vault->setup.version;
    vault_make_secret(vault, header->plain.nonce.random, sizeof(header->plain.nonce.random));
    header->plain.nonce.marks = vault->setup.marks;
    header->secret.summary = vault->summary;
    memcpy(header->secret.free, vault->free, vault->summary.free_count * sizeof(vault->free[0]));
    vault_encrypt(&header->secret, header->tag, &header->secret, sizeof(header->secret), &cipher);
    header->checksum = checksum(header);
}

static enum vault_status write_spare(struct vault *vault)
{
    return vault_outcome(vault->setup.services->write(vault->setup.context, vault->spare_header,
                                                      &vault->scratch.header));
}

static enum vault_status sync_storage(struct vault *vault)
{
    return vault_outcome(vault->setup.services->sync(vault->setup.context));
}

enum vault_status vault_read_headers(struct vault *vault, uint64_t *writer)
{
    const struct vault_header *header = &vault->scratch.header;
    uint64_t generations[VAULT_HEADERS] = {0};

    for (uint32_t block = 0; block < VAULT_HEADERS; block++) {
        enum vault_status status = read_header(vault, block);

        if (status == VAULT_DAMAGED)
            continue;
        VAULT_TRY(status);
        generations[block] = header->secret.summary.generation;
        if (generations[block] > vault->summary.generation) {
            vault->summary = header->secret.summary;
            memcpy(vault->free, header->secret.free, sizeof(header->secret.free));
            vault->spare_header = !block;
            *writer = header->plain.version;
        }
    }
    if (vault->summary.generation == 0)
        return VAULT_DAMAGED;
    /* A killed writer's header may not be on the disk yet, and we shall reuse what it freed. */
    VAULT_TRY(sync_storage(vault));
    if (generations[0] != generations[1] && *writer == vault->setup.version) {
        seal_header(vault);
        write_spare(vault);
    }
    return VAULT_OK;
}

enum vault_status vault_write_headers(struct vault *vault)
{
    vault->summary.generation++;
    seal_header(vault);
    VAULT_TRY(sync_storage(vault));
    VAULT_TRY(write_spare(vault));
    VAULT_TRY(sync_storage(vault));
    /* The commit stands now. The copy is so that damage to one header cannot undo it. */
    vault->spare_header = !vault->spare_header;
    write_spare(vault);
    return VAULT_OK;
}
