/* SPDX-License-Identifier: BSD-2-Clause */
/* What the vault needs from outside: the host's file, and the monitor's key. */
#include "lib/crypto/wipe.h"
#include "lib/vault/cipher.h"
#include "runtime/base/copy.h"
#include "runtime/machine/identity.h"
#include "runtime/machine/random.h"
#include "runtime/memory/heap.h"
#include "runtime/systems/vault_parts.h"

#define ROOT_MODE (TYPE_FOLDER | 0755)
#define CACHE_MAX 4096

_Static_assert(VAULT_BLOCK_SIZE == BLOCK_SIZE && VAULT_BLOCK_SIZE == PAGE_SIZE, "one size for all");

struct vault *the_vault;

static enum vault_status status_of(long result)
{
    if (result == -ENOSPC || result == -EDQUOT || result == -EFBIG)
        return VAULT_FULL;
    return result < 0 ? VAULT_STORAGE_FAILED : VAULT_OK;
}

static uint64_t bytes_in(uint32_t blocks)
{
    return (uint64_t)blocks * BLOCK_SIZE;
}

static enum vault_status read_block(void *context, uint32_t block, void *to)
{
    long result = host_call(HOST_READ_PAGE, BLOCK_SIZE, SLOT_VAULT, BLOCK_SIZE, bytes_in(block));

    (void)context;
    host_copy_in(to, board->page, BLOCK_SIZE);
    return result == BLOCK_SIZE ? VAULT_OK : VAULT_STORAGE_FAILED;
}

static enum vault_status write_block(void *context, uint32_t block, const void *from)
{
    (void)context;
    copy_bytes(board->page, from, BLOCK_SIZE);

    long result = host_call(HOST_WRITE_PAGE, BLOCK_SIZE, SLOT_VAULT, BLOCK_SIZE, bytes_in(block));

    return result >= 0 && result < BLOCK_SIZE ? VAULT_FULL : status_of(result);
}

static enum vault_status reserve(void *context, uint32_t first, uint32_t count)
{
    long result = host_call(HOST_ALLOCATE, 0, SLOT_VAULT, 0, bytes_in(first), bytes_in(count));

    (void)context;
    return result == -EOPNOTSUPP ? VAULT_OK : status_of(result);
}

/* It keeps the lock, since the vault is in the middle of a commit. */
static enum vault_status sync_blocks(void *context)
{
    (void)context;
    return status_of(host_call(HOST_SYNC, 0, SLOT_VAULT, SYNC_DATA));
}

static bool get_key(void *context, uint64_t version, uint8_t key[VAULT_KEY_SIZE])
{
    uint8_t sealing_key[DORAMI_SEALING_KEY_SIZE] = {0};
    bool is_given = identity_key(sealing_key, "DORAMI vault 1", version) == 0;

    (void)context;
    memcpy(key, sealing_key, VAULT_KEY_SIZE);
    wipe(sealing_key, sizeof(sealing_key));
    return is_given;
}

static bool get_random(void *context, uint8_t bytes[VAULT_KEY_SIZE])
{
    (void)context;
    return random_fill(bytes, VAULT_KEY_SIZE);
}

static int64_t get_time(void *context)
{
    (void)context;
    return clock_real();
}

static uint16_t mark_of(const void *bytes, size_t size)
{
    static const uint8_t no_key[VAULT_HASH_KEY_SIZE];

    return (uint16_t)vault_hash(no_key, bytes, size);
}

/* Of all that goes into the key, but for the device and the version. */
static struct vault_marks own_marks(void)
{
    const struct dorami_identity *identity = &machine.manifest->identity;
    struct dorami_report *report = heap_take(sizeof(*report));

    if (!report)
        machine_exit(ENDED_TOO_LARGE);
    identity_report(report, report, 0, 0);

    const struct vault_marks marks = {
        mark_of(identity->author, sizeof(identity->author)),
        mark_of(identity->name, sizeof(identity->name)),
        identity_is_signed() ? report->flags : mark_of(report->body.measurement, DORAMI_HASH_SIZE)};

    heap_give(report);
    return marks;
}

/* Each miss costs as much as a page of a file does, so it is worth a sixteenth of the memory. */
static uint32_t cache_size(void)
{
    return larger(VAULT_CACHE_MIN, smaller(machine.memory_size / 16 / BLOCK_SIZE, CACHE_MAX));
}

void vaulted_open(bool is_new)
{
    static const struct vault_services services = {read_block, write_block, reserve, sync_blocks,
                                                   get_key,    get_random,  get_time};
    const struct vault_setup setup = {.services = &services,
                                      .version = identity_version(),
                                      .marks = own_marks(),
                                      .cache_size = cache_size()};
    const struct vault_creation root = {.mode = ROOT_MODE,
                                        .user = current->process->has.user.effective,
                                        .group = current->process->has.group.effective};

    the_vault = heap_take_dirty(vault_memory_size(setup.cache_size));
    if (!the_vault)
        machine_exit(ENDED_TOO_LARGE);

    enum vault_status status =
        is_new ? vault_format(the_vault, &setup, &root) : vault_open(the_vault, &setup);

    if (status == VAULT_OK && is_new)
        status = status_of(host_call(HOST_KEEP_VAULT, 0, 0));
    if (status != VAULT_OK)
        machine_exit(ENDED_WITHOUT_VAULT | status);
}

long vaulted_outcome(enum vault_status status)
{
    static const uint8_t errors[] = {
        [VAULT_OK] = 0,
        [VAULT_ABSENT] = ENOENT,
        [VAULT_EXISTS] = EEXIST,
        [VAULT_NOT_FOLDER] = ENOTDIR,
        [VAULT_IS_FOLDER] = EISDIR,
        [VAULT_NOT_EMPTY] = ENOTEMPTY,
        [VAULT_INVALID] = EINVAL,
        [VAULT_NAME_TOO_LONG] = ENAMETOOLONG,
        [VAULT_TOO_LARGE] = EFBIG,
        [VAULT_FULL] = ENOSPC,
    };

    return status < COUNT_OF(errors) ? -(long)errors[status] : -EIO;
}

/* The host's figures are only advice, so any will do. */
long vaulted_describe_system(struct entry *entry, struct system_status *status)
{
    struct system_status given;

    (void)entry;
    host_give_name(0, "");
    if (host_call(HOST_STATFS, 0, SLOT_VAULT) < 0)
        return -EIO;
    host_copy_in(&given, host->record, sizeof(given));
    status->free_files = status->free_blocks = status->available_blocks =
        given.available_blocks * (uint64_t)given.fragment_size / BLOCK_SIZE +
        vault_free_blocks(the_vault);
    status->files = status->blocks =
        larger(given.blocks * (uint64_t)given.fragment_size / BLOCK_SIZE, status->free_blocks);
    return 0;
}
