/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* For the demonstration and tests: the kernel tries to read a word from each page of a range. */
#include <linux/io.h>
#include <linux/module.h>
#include <linux/uaccess.h>

static unsigned long base;
static unsigned long size = PAGE_SIZE;
static unsigned long pages_read;
static unsigned long pages_refused;

module_param(base, ulong, 0444);
module_param(size, ulong, 0444);
module_param(pages_read, ulong, 0444);
module_param(pages_refused, ulong, 0444);

static int __init probe_init(void)
{
    const u8 *mapping = memremap(base, size, MEMREMAP_WB);

    if (!mapping)
        return -EINVAL;
    for (unsigned long offset = 0; offset < size; offset += PAGE_SIZE) {
        u64 word;

        if (copy_from_kernel_nofault(&word, mapping + offset, sizeof(word)) == 0)
            pages_read++;
        else
            pages_refused++;
        cond_resched();
    }
    memunmap((void *)mapping);
    return 0;
}

static void __exit probe_exit(void)
{
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_DESCRIPTION("Tries to read physical memory, and counts the faults");
MODULE_LICENSE("Dual BSD/GPL");
