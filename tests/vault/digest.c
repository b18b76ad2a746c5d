/* SPDX-License-Identifier: BSD-2-Clause */
/* The same sum over the model and over the vault, whatever the order of names. */
#include "tests/vault/model.h"

/* Bounds the walk of a forged vault, whose folders may hold each other. */
static unsigned budget;

static inline __attribute__((always_inline)) uint64_t mix(uint64_t sum, uint64_t value)
{
    sum = (sum ^ value) * 0x9E3779B97F4A7C15;
    return sum ^ sum >> 29;
}

/* Only a forgery's results go unchecked, and its fuzzer should spend its time elsewhere. */
__attribute__((no_sanitize("address", "undefined"))) static uint64_t mix_page(uint64_t index,
                                                                              const uint64_t *words)
{
    for (size_t i = 0; !model.allows_anything && i < VAULT_BLOCK_SIZE / sizeof(*words); i++)
        index = mix(index, words[i]);
    return index;
}

static uint64_t mix_name(uint64_t sum, const char *name)
{
    return mix(mix(sum, strlen(name)), (uint8_t)name[strlen(name) - 1]);
}

static uint64_t mix_attributes(uint64_t number, const struct vault_attributes *of)
{
    uint64_t group = number == VAULT_ROOT ? 0 : of->group;

    return mix(mix(mix(mix(mix(number, of->mode), of->user), group), of->links), of->size);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static uint64_t digest_inode(unsigned index)
{
    const struct model_inode *inode = &model.inodes[index];
    struct vault_attributes attributes = {
        .mode = inode->mode, .user = inode->user, .group = ~inode->user, .size = inode->size};
    uint64_t words[VAULT_BLOCK_SIZE / sizeof(uint64_t)];
    uint64_t sum = 0;

    attributes.links = model_names_of(index) + ((inode->mode & VAULT_TYPE_MASK) == VAULT_FOLDER);
    for (unsigned name = 0; name < MODEL_NAMES; name++) {
        unsigned child = inode->children[name];
        uint32_t type = model.inodes[child].mode & VAULT_TYPE_MASK;

        if (!child)
            continue;
        sum += mix_name(digest_inode(child) + type, model_name(name));
        attributes.size++;
        attributes.links += type == VAULT_FOLDER;
    }
    for (unsigned page = 0; page < MODEL_PAGES; page++)
        if (inode->pages[page].length > 0) {
            model_fill((uint8_t *)words, inode->pages[page]);
            sum += mix_page(model_index(page), words);
        }
    return mix(sum, mix_attributes(inode->number, &attributes));
}

uint64_t digest_model(void)
{
    return digest_inode(MODEL_ROOT);
}

static enum vault_status add_pages(uint64_t number, bool is_link, uint64_t *sum)
{
    uint64_t words[VAULT_BLOCK_SIZE / sizeof(uint64_t)];

    for (uint64_t index = 0; !is_link || index == 0; index++) {
        enum vault_status status = is_link ? VAULT_OK : vault_next_page(rig.vault, number, &index);

        if (status == VAULT_OK)
            status = vault_read_page(rig.vault, number, index, words);
        if (status != VAULT_OK)
            return status == VAULT_ABSENT ? VAULT_OK : status;
        *sum += mix_page(index, words);
    }
    return VAULT_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static enum vault_status digest_number(uint64_t number, uint64_t *digest)
{
    struct vault_attributes attributes;
    struct vault_entry entry;
    uint64_t sum = 0;
    enum vault_status status = vault_describe(rig.vault, number, &attributes);

    if (status != VAULT_OK || --budget == 0)
        return status ? status : VAULT_TOO_LARGE;

    uint32_t type = attributes.mode & VAULT_TYPE_MASK;

    if (type == VAULT_FILE || type == VAULT_LINK)
        status = add_pages(number, type == VAULT_LINK, &sum);
    for (uint64_t position = 0, child = 0; type == VAULT_FOLDER && status == VAULT_OK;) {
        status = vault_list(rig.vault, number, &position, &entry);
        if (status == VAULT_ABSENT) {
            status = VAULT_OK;
            break;
        }
        if (status != VAULT_OK)
            break;
        CHECK(entry.name[0] && !strchr(entry.name, '/') && strcmp(entry.name, "..") != 0);
        status = digest_number(entry.number, &child);
        sum += mix_name(child + entry.type, entry.name);
    }
    *digest = mix(sum, mix_attributes(number, &attributes));
    return status;
}

enum vault_status digest_vault(uint64_t *digest)
{
    budget = MODEL_INODES * MODEL_NAMES;
    return digest_number(VAULT_ROOT, digest);
}

void check_against_model(void)
{
    uint64_t digest;

    OK(digest_vault(&digest));
    CHECK(digest == digest_model());
    audit();
}
