/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/vault/rig.h"

struct stored_block {
    size_t room;
    size_t length;
    uint8_t bytes[];
};

struct rig rig;

void disk_get(const struct disk *disk, uint32_t block, void *to)
{
    const struct stored_block *stored = block < disk->size ? disk->blocks[block] : NULL;
    size_t length = stored ? stored->length : 0;

    if (stored)
        memcpy(to, stored->bytes, length);
    memset((uint8_t *)to + length, 0, VAULT_BLOCK_SIZE - length);
}

static void store(struct disk *disk, uint32_t block, const void *from, size_t length)
{
    struct stored_block *stored = disk->blocks[block];

    if (!stored || stored->room < length) {
        free(stored);
        stored = disk->blocks[block] = malloc(sizeof(*stored) + length);
        CHECK(stored);
        stored->room = length;
    }
    stored->length = length;
    memcpy(stored->bytes, from, length);
}

void disk_put(struct disk *disk, uint32_t block, const void *from)
{
    static const uint8_t zeros[VAULT_BLOCK_SIZE];
    const size_t head = 64;
    bool is_short = memcmp((const uint8_t *)from + head, zeros, VAULT_BLOCK_SIZE - head) == 0;

    if (block >= disk->size)
        disk_resize(disk, block + 1);
    store(disk, block, from, is_short ? head : VAULT_BLOCK_SIZE);
}

void disk_resize(struct disk *disk, uint32_t size)
{
    if (size > 0 && size == disk->size)
        return;
    while (disk->size > size)
        free(disk->blocks[--disk->size]);
    disk->blocks = reallocarray(disk->blocks, (size_t)size + 1, sizeof(void *));
    CHECK(disk->blocks);
    while (disk->size < size)
        disk->blocks[disk->size++] = NULL;
}

void disk_copy(struct disk *to, const struct disk *from)
{
    disk_resize(to, 0);
    disk_resize(to, from->size);
    for (uint32_t block = 0; block < from->size; block++)
        if (from->blocks[block])
            store(to, block, from->blocks[block]->bytes, from->blocks[block]->length);
}

static bool is_faulty(void)
{
    return ++rig.requests - rig.first_fault < rig.fault_count;
}

static enum vault_status read_block(void *context, uint32_t block, void *to)
{
    (void)context;
    if (++rig.reads == rig.failing_read || block >= rig.disk.size)
        return VAULT_STORAGE_FAILED;
    disk_get(&rig.disk, block, to);
    return VAULT_OK;
}

static enum vault_status write_block(void *context, uint32_t block, const void *from)
{
    uint8_t torn[VAULT_BLOCK_SIZE];

    (void)context;
    rig.writes++;
    if (rig.capacity && block >= rig.capacity)
        return VAULT_FULL;
    if (is_faulty()) {
        disk_get(&rig.disk, block, torn);
        memcpy(torn, from, rig.requests * 512 % (VAULT_BLOCK_SIZE + 512));
        disk_put(&rig.disk, block, torn);
        return VAULT_FULL;
    }
    if (rig.listener)
        rig.listener(block, from);
    disk_put(&rig.disk, block, from);
    return VAULT_OK;
}

static enum vault_status reserve(void *context, uint32_t first, uint32_t count)
{
    (void)context;
    if (is_faulty() || (rig.capacity && first + count > rig.capacity))
        return VAULT_FULL;
    if (first + count > rig.disk.size)
        disk_resize(&rig.disk, first + count);
    return VAULT_OK;
}

static enum vault_status sync_disk(void *context)
{
    (void)context;
    rig.syncs++;
    if (is_faulty())
        return VAULT_FULL;
    if (rig.listener)
        rig.listener(SYNC_EVENT, NULL);
    return VAULT_OK;
}

static bool get_key(void *context, uint64_t version, uint8_t key[VAULT_KEY_SIZE])
{
    (void)context;
    CHECK(version <= rig.version);
    memset(key, rig.device, VAULT_KEY_SIZE);
    memcpy(key, &version, sizeof(version));
    return true;
}

/* It never repeats, which is all that the tests need, and yet each run is the same. */
static bool get_random(void *context, uint8_t bytes[VAULT_KEY_SIZE])
{
    static uint64_t calls;

    (void)context;
    calls++;
    memset(bytes, 0, VAULT_KEY_SIZE);
    memcpy(bytes + calls % 4 * sizeof(calls), &calls, sizeof(calls));
    return !rig.has_no_random;
}

static int64_t get_time(void *context)
{
    static int64_t now;

    (void)context;
    return ++now;
}

static struct vault_setup prepare(void)
{
    static const struct vault_services services = {read_block, write_block, reserve, sync_disk,
                                                   get_key,    get_random,  get_time};

    if (!rig.vault)
        rig.vault = malloc(vault_memory_size(VAULT_CACHE_MIN));
    CHECK(rig.vault);
    return (struct vault_setup){&services, NULL, rig.version, rig.marks, VAULT_CACHE_MIN};
}

enum vault_status rig_format(void)
{
    const struct vault_setup setup = prepare();

    disk_resize(&rig.disk, 0);
    return vault_format(rig.vault, &setup, &(struct vault_creation){.mode = VAULT_FOLDER});
}

enum vault_status rig_open(void)
{
    const struct vault_setup setup = prepare();

    return vault_open(rig.vault, &setup);
}

uint64_t rig_create(uint64_t folder, const char *name, uint32_t type)
{
    const struct vault_creation creation = {.mode = type, .target = "a secret target"};
    uint64_t number;

    OK(vault_create(rig.vault, folder, name, &creation, &number));
    return number;
}

uint64_t rig_find(uint64_t folder, const char *name)
{
    uint64_t number;

    OK(vault_lookup(rig.vault, folder, name, &number));
    return number;
}
