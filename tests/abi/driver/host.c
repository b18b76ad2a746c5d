/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/*
 * Uses the monitor as Keystone's driver does: pages that stay in the linear map and are reused at
 * once, the create block on the kernel's stack, interrupts on, and any hart for any call.
 */
#include <asm/sbi.h>
#include <linux/gfp.h>
#include <linux/module.h>
#include <linux/workqueue.h>

#define KEYSTONE     0x08424B45
#define MEMORY_ORDER 9
#define MEMORY_SIZE  (PAGE_SIZE << MEMORY_ORDER)
#define WORKERS      6
#define ROUNDS       4

enum {
    CREATE = 2001,
    DESTROY = 2002,
    RUN = 2003,
    RESUME = 2005,
    INTERRUPTED = 100002,
    EDGE_CALL = 100011,
};

static unsigned int program[64];
static atomic_t completed;
static atomic_t interruptions;

module_param_array(program, uint, NULL, 0);

static struct sbiret call(int function, unsigned long argument)
{
    return sbi_ecall(KEYSTONE, function, argument, 0, 0, 0, 0, 0);
}

/* The program exits with what the host has answered to its edge call. */
static bool runs_to_its_end(long id, u64 *shared)
{
    struct sbiret result = call(RUN, id);

    while (result.error == INTERRUPTED || result.error == EDGE_CALL) {
        if (result.error == EDGE_CALL)
            *shared += __pa(shared);
        else
            atomic_inc(&interruptions);
        cond_resched();
        result = call(RESUME, id);
    }
    return result.error == 0 && result.value == __pa(shared);
}

static bool lives_and_dies(void *memory, u64 *shared)
{
    u64 base = __pa(memory);
    u64 block[8] = {base, MEMORY_SIZE, __pa(shared), PAGE_SIZE, base, base, base + SZ_64K};

    memcpy(memory, program, sizeof(program));
    *shared = U64_MAX;

    struct sbiret created = call(CREATE, (unsigned long)block);
    bool ran = created.error == 0 && runs_to_its_end(created.value, shared);

    return created.error == 0 && call(DESTROY, created.value).error == 0 && ran &&
           !memchr_inv(memory, 0, MEMORY_SIZE);
}

static void work(struct work_struct *item)
{
    for (int round = 0; round < ROUNDS; round++) {
        unsigned long memory = __get_free_pages(GFP_KERNEL, MEMORY_ORDER);
        unsigned long shared = __get_free_page(GFP_KERNEL);

        if (memory && shared && lives_and_dies((void *)memory, (u64 *)shared))
            atomic_inc(&completed);
        free_pages(memory, MEMORY_ORDER);
        free_page(shared);
    }
}

static int __init host_init(void)
{
    static struct work_struct items[WORKERS];

    for (int i = 0; i < WORKERS; i++) {
        INIT_WORK(&items[i], work);
        queue_work(system_unbound_wq, &items[i]);
    }
    for (int i = 0; i < WORKERS; i++)
        flush_work(&items[i]);
    pr_info("keystone-host: %d completed, %d interruptions\n", atomic_read(&completed),
            atomic_read(&interruptions));
    return 0;
}

module_init(host_init);
MODULE_DESCRIPTION("Takes enclaves through Keystone's calls");
MODULE_LICENSE("Dual BSD/GPL");
