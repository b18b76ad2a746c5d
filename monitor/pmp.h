/* SPDX-License-Identifier: BSD-2-Clause */
/* Loads views. No rule that outranks the monitor's two touches what it uses, so it runs on. */
#ifndef MONITOR_PMP_H
#define MONITOR_PMP_H

#include "monitor/csr.h"
#include "monitor/platform.h"

/* Drops every cached PMP decision, those in guest translations too. */
static inline void pmp_fence(void)
{
    instruction("sfence.vma");
    if (platform.has.hypervisor)
        hypervisor_instruction("hfence.gvma");
}

static inline void pmp_load_enclave_addresses(const uint64_t addresses[ENCLAVE_ENTRIES])
{
    csr_write(pmpaddr3, addresses[0]);
    csr_write(pmpaddr4, addresses[1]);
    csr_write(pmpaddr5, addresses[2]);
    csr_write(pmpaddr6, addresses[3]);
}

static inline void pmp_load_addresses(const struct view *view)
{
    csr_write(pmpaddr0, view->addresses[ENTRY_HOLE]);
    pmp_load_enclave_addresses(&view->addresses[ENTRY_MEMORY_BASE]);
    csr_write(pmpaddr7, view->addresses[7]);
    csr_write(pmpaddr8, view->addresses[8]);
    csr_write(pmpaddr9, view->addresses[9]);
    csr_write(pmpaddr10, view->addresses[10]);
    csr_write(pmpaddr11, view->addresses[11]);
    csr_write(pmpaddr12, view->addresses[12]);
    csr_write(pmpaddr13, view->addresses[13]);
    csr_write(pmpaddr14, view->addresses[14]);
    csr_write(pmpaddr15, view->addresses[15]);
}

static inline void pmp_load_config(uint64_t first, uint64_t second)
{
    csr_write(pmpcfg0, first);
    csr_write(pmpcfg2, second);
    pmp_fence();
}

static inline void pmp_load(const struct view *view)
{
    pmp_load_addresses(view);
    pmp_load_config(view->config.registers[0], view->config.registers[1]);
}

#endif
