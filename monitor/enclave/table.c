/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/table.h"

#include "monitor/cache.h"
#include "monitor/mailbox.h"

struct enclave_table enclave_table __attribute__((section(".bss.enclave_table")));

static struct context keystone_contexts[KEYSTONE_ENCLAVES];

/*
 * Guards the pool, the ranges in the table, and each change to or from ENCLAVE_FREE. A destroy
 * shrinks a footprint without it: a search may see either size, since the rest holds nothing.
 */
static struct lock table_lock;
static struct range pool;
/* Set once every hart has closed the pool. */
static _Atomic unsigned pool_is_ready;

static void publish_view(struct hart *hart)
{
    hart->request.kind = REQUEST_VIEW;
    mailbox_request(hart, BIT(platform.hart_count) - 1);
}

static bool is_unused(struct range range)
{
    for (size_t i = 0; i < ENCLAVES; i++) {
        struct enclave *other = &enclave_table.enclaves[i];

        if (other->state != ENCLAVE_FREE && (range_overlaps(range, enclave_footprint(other)) ||
                                             range_overlaps(range, other->shared)))
            return false;
    }
    return true;
}

static bool host_owns(struct range range)
{
    return platform_is_host_ram(range) && !range_overlaps(range, pool) && is_unused(range);
}

static bool may_hold_enclaves(struct range range)
{
    return host_owns(range) && range_contains(platform.enclave_bounds, range);
}

static enum sbi_error take_pool(struct range range)
{
    if (pool.size != 0)
        return range.base == pool.base && range.size == pool.size ? SBI_ALREADY_AVAILABLE
                                                                  : SBI_DENIED;
    if (!may_hold_enclaves(range))
        return SBI_INVALID_ADDRESS;
    if (!host_view_close(KEYSTONE_ENCLAVES, range))
        return SBI_FAILED;
    pool = range;
    return SBI_OK;
}

enum sbi_error enclave_give_pool(struct hart *hart, struct range range)
{
    lock_take(&table_lock);

    enum sbi_error error = take_pool(range);

    lock_release(&table_lock);
    if (error == SBI_OK) {
        publish_view(hart);
        atomic_store(&pool_is_ready, true);
    }
    return error;
}

static bool has_free_ranges(const struct enclave *wanted)
{
    struct range memory = wanted->memory;
    struct range footprint = enclave_footprint(wanted);

    if (!range_is_valid(memory) || !host_owns(wanted->shared) ||
        range_overlaps(memory, wanted->shared))
        return false;
    if (wanted->kind == KEYSTONE_ENCLAVE)
        return may_hold_enclaves(memory);
    return atomic_load(&pool_is_ready) && range_contains(pool, footprint) && is_unused(footprint);
}

static struct enclave *occupy(const struct enclave *wanted)
{
    enum enclave_kind kind = wanted->kind;
    struct enclave *enclave;
    unsigned id = 0;

    while ((enclave = enclave_find(kind, id)) && enclave->state != ENCLAVE_FREE)
        id++;
    if (!enclave || (kind == KEYSTONE_ENCLAVE && !host_view_close(id, wanted->memory)))
        return NULL;
    enclave->kind = kind;
    enclave->speaks_keystone = wanted->speaks_keystone;
    enclave->id = id;
    enclave->more_contexts = wanted->more_contexts;
    enclave->memory = wanted->memory;
    enclave->shared = wanted->shared;
    enclave->progress = 0;
    enclave->context =
        kind == POOL_ENCLAVE ? (void *)range_end(wanted->memory) : &keystone_contexts[id];
    atomic_store(&enclave->state, ENCLAVE_BUSY);
    return enclave;
}

enum sbi_error enclave_add(struct enclave **added, struct hart *hart, const struct enclave *wanted)
{
    lock_take(&table_lock);

    bool is_free = has_free_ranges(wanted);

    *added = is_free ? occupy(wanted) : NULL;
    lock_release(&table_lock);
    if (!*added)
        return is_free ? SBI_FAILED : SBI_INVALID_ADDRESS;
    /* The next boot must find this entry in RAM, before any secret can get there. */
    cache_flush((struct range){(uint64_t)*added, sizeof(**added)});
    if (wanted->kind == KEYSTONE_ENCLAVE)
        publish_view(hart);
    return SBI_OK;
}

void enclave_remove(struct hart *hart, struct enclave *enclave)
{
    enum enclave_kind kind = enclave->kind;

    lock_take(&table_lock);
    if (kind == KEYSTONE_ENCLAVE)
        host_view_close(enclave->id, (struct range){0});
    enclave_release(enclave, ENCLAVE_FREE);
    lock_release(&table_lock);
    if (kind == KEYSTONE_ENCLAVE)
        publish_view(hart);
}
