/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#include <linux/genalloc.h>
#include <linux/of.h>
#include <linux/of_reserved_mem.h>
#include <linux/sched.h>

#include "monitor.h"
#include "pool.h"

static const struct reserved_mem *region;
static struct gen_pool *allocator;
static atomic_t enclave_count;

static const struct reserved_mem *find_region(void)
{
    struct device_node *node = of_find_compatible_node(NULL, NULL, "dorami,pool");
    const struct reserved_mem *found = node ? of_reserved_mem_lookup(node) : NULL;

    of_node_put(node);
    return found && found->base && found->size ? found : NULL;
}

/* A kernel that left by kexec, or crashed into this one, had no chance to destroy its enclaves. */
static void destroy_orphans(void)
{
    for (u64 id = 0; id < DORAMI_POOL_ENCLAVES; id++) {
        struct sbiret result;

        do {
            cond_resched();
            result = monitor_call(DORAMI_SBI_DESTROY, id, 0, 0);
        } while (!result.error && result.value == DORAMI_AGAIN);
    }
}

static int hand_over(void)
{
    long error = monitor_call(DORAMI_SBI_GIVE_POOL, region->base, region->size, 0).error;

    /* The monitor keeps the pool while this module is unloaded. */
    if (error == SBI_ERR_ALREADY_AVAILABLE)
        destroy_orphans();
    if (error == SBI_SUCCESS || error == SBI_ERR_ALREADY_AVAILABLE)
        return 0;
    pr_err("dorami: the monitor refused the pool at %pa (SBI error %ld); reboot\n", &region->base,
           error);
    return -EIO;
}

int pool_open(void)
{
    int error;

    if (sbi_probe_extension(DORAMI_SBI_EXTENSION) <= 0) {
        pr_err("dorami: no monitor; boot an image that `dorami pack` made\n");
        return -ENODEV;
    }
    region = find_region();
    if (!region) {
        pr_err("dorami: the device tree has no pool; boot Linux with the tree that DORAMI gives\n");
        return -ENODEV;
    }
    allocator = gen_pool_create(PAGE_SHIFT, NUMA_NO_NODE);
    if (!allocator)
        return -ENOMEM;
    error = gen_pool_add(allocator, region->base, region->size, NUMA_NO_NODE);
    if (!error)
        error = hand_over();
    if (error)
        gen_pool_destroy(allocator);
    return error;
}

void pool_close(void)
{
    gen_pool_destroy(allocator);
}

phys_addr_t pool_take(u64 memory_size, u64 alignment)
{
    struct genpool_data_align aligned = {.align = (int)alignment};
    phys_addr_t base;

    if (memory_size > region->size)
        return 0;
    base = gen_pool_alloc_algo(allocator, memory_size + DORAMI_CONTROL_SIZE,
                               gen_pool_first_fit_align, &aligned);
    if (base)
        atomic_inc(&enclave_count);
    return base;
}

void pool_give_back(phys_addr_t base, u64 memory_size)
{
    gen_pool_free(allocator, base, memory_size + DORAMI_CONTROL_SIZE);
    atomic_dec(&enclave_count);
}

void pool_describe(struct dorami_ioctl_info *info)
{
    info->pool_base = region->base;
    info->pool_size = region->size;
    info->pool_free = gen_pool_avail(allocator);
    info->enclaves = atomic_read(&enclave_count);
}
