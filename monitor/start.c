/* SPDX-License-Identifier: BSD-2-Clause */
/* Where each hart passes from the loader to the monitor. */
#include "lib/crypto/wipe.h"
#include "monitor/cache.h"
#include "monitor/host/calls.h"
#include "monitor/host_view.h"
#include "monitor/interrupt.h"
#include "monitor/pmp.h"

extern uint8_t loader_start[], loader_end[];

static _Atomic unsigned arrivals;
static _Atomic unsigned loader_is_wiped;

/* The last hart to leave the loader wipes it, and with it the header and the device key. */
static void wipe_loader(void)
{
    struct image_header *header = (struct image_header *)platform.basis.window;

    if (atomic_fetch_add(&arrivals, 1) + 1 == platform.hart_count) {
        wipe(&header->magic, PAGE_SIZE - offsetof(struct image_header, magic));
        wipe(loader_start, (uintptr_t)loader_end - (uintptr_t)loader_start);
        wipe((uint8_t *)header + MONITOR_CODE_SIZE, LOADER_END - MONITOR_CODE_SIZE);
        cache_flush((struct range){platform.basis.window, LOADER_END});
        atomic_store(&loader_is_wiped, true);
    }
    while (!atomic_load(&loader_is_wiped))
        ;
    instruction("fence.i");
}

static void lock_down(struct hart *hart)
{
    /* Every view has the monitor's two addresses, and nothing changes them after this. */
    csr_write(pmpaddr1, platform.compartments[0].view.addresses[ENTRY_MONITOR_CODE]);
    csr_write(pmpaddr2, platform.compartments[0].view.addresses[ENTRY_MONITOR_DATA]);
    /* First, since with MMWP set already the monitor runs only where a rule lets it. */
    csr_write(pmpcfg0, platform.monitor_config);
    host_view_load(hart);
    if (!platform.basis.unprotected)
        csr_set(mseccfg, MSECCFG_MML | MSECCFG_MMWP);
    pmp_fence();
}

void monitor_start(struct hart *hart)
{
    csr_write(mscratch, hart);
    csr_write(mtvec, platform.trap_vector);
    wipe_loader();
    lock_down(hart);
    timer_cancel();
    hsm_boot(hart);
}
