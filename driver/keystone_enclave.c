/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#include <linux/io.h>
#include <linux/log2.h>
#include <linux/mm.h>

#include "keystone_enclave.h"
#include "monitor.h"
#include "pool.h"

/* Up to here Keystone's driver rounds a size up to a power of two, and programs count on that. */
#define ROUNDED_MAX SZ_4M
/* Its library leaves Eyrie's stack and tables out of the sum, and rounding may not cover them. */
#define LEAST_SPARE SZ_256K
/* Keystone's loader maps a memory that is larger than this in pages of this size. */
#define LARGE_PAGE SZ_2M

#define NOT_RESUMABLE 100010
#define NOT_FRESH     100016

/* Keystone's library reports only an errno value. `dorami boot` passes these lines on. */
#define explain(format, ...) pr_err_ratelimited("dorami: warning: " format "\n", ##__VA_ARGS__)

bool keystone_monitor_is_able(void)
{
    return sbi_ecall(DORAMI_SBI_EXTENSION, DORAMI_SBI_CREATE_KEYSTONE, 0, 0, 0, 0, 0, 0).error !=
           SBI_ERR_NOT_SUPPORTED;
}

static void explain_full_pool(u64 size)
{
    struct dorami_ioctl_info pool;

    pool_describe(&pool);
    explain("the pool has no room for a Keystone enclave of %llu MiB; raise --pool (now %llu MiB, "
            "enclaves in it: %llu)",
            (size - 1) / SZ_1M + 1, pool.pool_size / SZ_1M, pool.enclaves);
}

int keystone_take_memory(struct keystone_enclave *keystone, struct keystone_layout *layout)
{
    u64 size = size_mul(layout->least_pages, PAGE_SIZE);
    phys_addr_t base;

    if (keystone->stage != KEYSTONE_ABSENT)
        return -EEXIST;
    if (size == 0)
        return -EINVAL;
    if (size <= ROUNDED_MAX)
        size = max_t(u64, roundup_pow_of_two(size), size + LEAST_SPARE);
    base = pool_take(size, size > LARGE_PAGE ? LARGE_PAGE : PAGE_SIZE);
    if (!base) {
        explain_full_pool(size);
        return -ENOMEM;
    }
    keystone->enclave = (struct enclave){.base = base, .memory_size = size};
    keystone->stage = KEYSTONE_FILLING;
    window_show(&keystone->window, NULL, size);
    layout->base = base;
    layout->memory_size = size;
    return 0;
}

int keystone_take_shared(struct keystone_enclave *keystone, struct keystone_layout *layout)
{
    struct enclave *enclave = &keystone->enclave;
    u64 size = layout->shared_size;

    if (enclave->shared)
        return -EEXIST;
    if (size == 0 || size > ROUNDED_MAX) {
        explain("a Keystone enclave's shared buffer has 1 byte to 4 MiB, not %llu bytes", size);
        return -EINVAL;
    }
    if (enclave_take_shared(enclave, roundup_pow_of_two(PAGE_ALIGN(size)))) {
        explain("Linux has no %llu contiguous bytes for a Keystone enclave's shared buffer", size);
        return -ENOMEM;
    }
    layout->shared_base = virt_to_phys(enclave->shared);
    return 0;
}

/* The monitor takes the loader's and the runtime's sizes in 32 bits each. */
static bool is_in_order(const struct enclave *enclave, const struct keystone_layout *layout)
{
    u64 end = enclave->base + enclave->memory_size;

    return enclave->base <= layout->runtime && layout->runtime <= layout->application &&
           layout->application <= layout->free && layout->free <= end &&
           layout->application < end && layout->application - enclave->base <= U32_MAX &&
           PAGE_ALIGNED(layout->free);
}

static int read_window(void *window, void *piece, u64 offset, u64 size)
{
    window_read(window, piece, offset, size);
    return 0;
}

int keystone_finalize(struct keystone_enclave *keystone, const struct keystone_layout *layout)
{
    struct enclave *enclave = &keystone->enclave;
    u64 loader_size = layout->runtime - enclave->base;
    u64 runtime_size = layout->application - layout->runtime;
    int error;

    if (keystone->stage != KEYSTONE_FILLING || !enclave->shared || !is_in_order(enclave, layout))
        return -EINVAL;
    error = enclave_announce(enclave, DORAMI_SBI_CREATE_KEYSTONE, loader_size | runtime_size << 32,
                             layout->free - layout->application);
    if (error == -EMFILE)
        explain("the monitor holds at most %d enclaves at once", DORAMI_POOL_ENCLAVES);
    if (!error)
        error = enclave_fill(enclave, layout->free - enclave->base, read_window, &keystone->window);
    if (error)
        return error;
    keystone->stage = KEYSTONE_FRESH;
    window_show(&keystone->window, enclave->shared, enclave->shared_size);
    return 0;
}

int keystone_take_turn(struct keystone_enclave *keystone, struct keystone_turn *turn, bool first)
{
    struct sbiret result;

    if (keystone->stage < KEYSTONE_FRESH)
        return -EINVAL;
    turn->value = 0;
    if (first != (keystone->stage == KEYSTONE_FRESH)) {
        turn->status = first ? NOT_FRESH : NOT_RESUMABLE;
        return 0;
    }
    keystone->stage = KEYSTONE_STARTED;
    result = monitor_call(DORAMI_SBI_RUN, keystone->enclave.id, 0, 0);
    /* Keystone's statuses are positive. The pool's own errors mean that the enclave has ended. */
    turn->status = result.error < 0 ? NOT_RESUMABLE : result.error;
    if (result.error == 0)
        turn->value = result.value;
    return 0;
}

void keystone_destroy(struct keystone_enclave *keystone)
{
    struct enclave *enclave = &keystone->enclave;

    if (keystone->stage == KEYSTONE_ABSENT)
        return;
    window_show(&keystone->window, NULL, 0);
    if (keystone->stage == KEYSTONE_FILLING)
        pool_give_back(enclave->base, enclave->memory_size);
    else
        enclave_destroy(enclave);
    if (enclave->shared)
        enclave_free_shared(enclave);
    keystone->stage = KEYSTONE_ABSENT;
}
