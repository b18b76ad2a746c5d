/* SPDX-License-Identifier: BSD-2-Clause */
/* Loads views. No rule that outranks the monitor's two touches what it uses, so it runs on. */
#ifndef MONITOR_PMP_H
#define MONITOR_PMP_H

#include "monitor/csr.h"
#include "monitor/platform.h"

#define UPPER_ENTRIES "8, 9, 10, 11, 12, 13, 14, 15"

/* Loads these address registers, each after `text`, which has `count` in %1. */
#define pmp_each(numbers, text, addresses, count)                                                  \
    __asm__ volatile(".irp n, " numbers "\n" text                                                  \
                     "ld t0, 8 * \\n(%0); csrw pmpaddr\\n, t0\n.endr\n1:"                          \
                     :                                                                             \
                     : "r"(addresses), "rJ"((uint64_t)(count))                                     \
                     : "t0", "memory")

/* Drops every cached PMP decision, those in guest translations too. */
static inline void pmp_fence(void)
{
    instruction("sfence.vma");
    if (platform.has.hypervisor)
        hypervisor_instruction("hfence.gvma");
}

static inline void pmp_load_enclave_addresses(const uint64_t addresses[ENCLAVE_ENTRIES])
{
    pmp_each("3, 4, 5, 6", "", addresses - ENTRY_MEMORY_BASE, 0);
}

/* An entry that the hart lacks may trap. */
static inline void pmp_load_addresses(const struct view *view)
{
    pmp_each("0, 3, 4, 5, 6, 7", "", view->addresses, 0);
    if (__builtin_expect(platform.has.pmp_entries == VIEW_ENTRIES, true))
        pmp_each(UPPER_ENTRIES, "", view->addresses, 0);
    else
        pmp_each(UPPER_ENTRIES, "li t0, \\n; bgeu t0, %1, 1f;", view->addresses,
                 platform.has.pmp_entries);
}

static inline void pmp_load_config(uint64_t first, uint64_t second)
{
    csr_write(pmpcfg0, first);
    csr_write(pmpcfg2, second);
    pmp_fence();
}

/* Entry 8 may be executable, and must not be while its address is another view's. */
static inline void pmp_load(const struct view *view)
{
    csr_write(pmpcfg2, 0);
    pmp_load_addresses(view);
    pmp_load_config(view->config.registers[0], view->config.registers[1]);
}

#endif
