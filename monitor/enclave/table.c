/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/table.h"

#include "monitor/cache.h"
#include "monitor/lock.h"
#include "monitor/mailbox.h"
#include "monitor/pmp.h"

struct enclave_table enclave_table __attribute__((section(".bss.enclave_table")));

static struct context keystone_contexts[KEYSTONE_ENCLAVES];

/* Guards the pool, the ranges in the table, and each change to or from ENCLAVE_FREE. */
static struct lock table_lock;
static struct range pool;
/* Set once every hart has closed the pool. */
static _Atomic unsigned pool_is_ready;

static bool is_live(struct enclave *enclave)
{
    return atomic_load(&enclave->state) != ENCLAVE_FREE;
}

/* The host's view if `new_pool` were the pool and `extra` were closed too. False if none fits. */
static bool compute_view(struct host_view *view, struct range new_pool, struct range extra)
{
    struct range closed[KEYSTONE_ENCLAVES + 1] = {extra};

    for (size_t i = 0; i < KEYSTONE_ENCLAVES; i++)
        if (is_live(&enclave_table.enclaves[i]))
            closed[i + 1] = enclave_table.enclaves[i].memory;
    return view_for_host(view, &platform.basis, new_pool, closed, KEYSTONE_ENCLAVES + 1);
}

void enclave_table_load_view(struct hart *hart)
{
    lock_take(&table_lock);
    compute_view(&hart->host, pool, (struct range){0});
    lock_release(&table_lock);
    pmp_load(&hart->host.view);
}

static void publish_view(struct hart *hart)
{
    hart->request.kind = REQUEST_VIEW;
    mailbox_request(hart, BIT(platform.hart_count) - 1);
}

static bool is_unused(struct range range)
{
    for (size_t i = 0; i < ENCLAVES; i++) {
        struct enclave *other = &enclave_table.enclaves[i];

        if (is_live(other) && (range_overlaps(range, enclave_footprint(other)) ||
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

static enum sbi_error check_pool(struct range range)
{
    if (pool.size != 0)
        return range.base == pool.base && range.size == pool.size ? SBI_ALREADY_AVAILABLE
                                                                  : SBI_DENIED;
    if (!may_hold_enclaves(range))
        return SBI_INVALID_ADDRESS;
    return compute_view(&(struct host_view){0}, range, (struct range){0}) ? SBI_OK : SBI_FAILED;
}

enum sbi_error enclave_give_pool(struct hart *hart, struct range range)
{
    lock_take(&table_lock);

    enum sbi_error error = check_pool(range);

    if (error == SBI_OK)
        pool = range;
    lock_release(&table_lock);
    if (error == SBI_OK) {
        publish_view(hart);
        atomic_store(&pool_is_ready, true);
    }
    return error;
}

static enum sbi_error check_enclave(const struct enclave *wanted)
{
    struct range memory = wanted->memory;
    struct range shared = wanted->shared;
    struct range footprint = enclave_footprint(wanted);

    if (!range_is_valid(memory) || !host_owns(shared) || range_overlaps(memory, shared))
        return SBI_INVALID_ADDRESS;
    if (wanted->kind == POOL_ENCLAVE)
        return atomic_load(&pool_is_ready) && range_contains(pool, footprint) &&
                       is_unused(footprint)
                   ? SBI_OK
                   : SBI_INVALID_ADDRESS;
    if (!may_hold_enclaves(memory))
        return SBI_INVALID_ADDRESS;
    return compute_view(&(struct host_view){0}, pool, memory) ? SBI_OK : SBI_FAILED;
}

static struct enclave *occupy(const struct enclave *wanted)
{
    enum enclave_kind kind = wanted->kind;
    size_t first = kind == POOL_ENCLAVE ? KEYSTONE_ENCLAVES : 0;
    size_t end = kind == POOL_ENCLAVE ? ENCLAVES : KEYSTONE_ENCLAVES;

    for (size_t i = first; i < end; i++) {
        struct enclave *enclave = &enclave_table.enclaves[i];

        if (is_live(enclave))
            continue;
        enclave->kind = kind;
        enclave->id = i - first;
        enclave->more_contexts = wanted->more_contexts;
        enclave->memory = wanted->memory;
        enclave->shared = wanted->shared;
        enclave->progress = 0;
        enclave->context =
            kind == POOL_ENCLAVE ? (void *)range_end(wanted->memory) : &keystone_contexts[i];
        atomic_store(&enclave->state, ENCLAVE_BUSY);
        return enclave;
    }
    return NULL;
}

enum sbi_error enclave_add(struct enclave **added, struct hart *hart, const struct enclave *wanted)
{
    lock_take(&table_lock);

    enum sbi_error error = check_enclave(wanted);

    *added = error == SBI_OK ? occupy(wanted) : NULL;
    lock_release(&table_lock);
    if (!*added)
        return error == SBI_OK ? SBI_FAILED : error;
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
    enclave_release(enclave, ENCLAVE_FREE);
    lock_release(&table_lock);
    if (kind == KEYSTONE_ENCLAVE)
        publish_view(hart);
}
