/* SPDX-License-Identifier: BSD-2-Clause */
/* The machine-mode settings that firmware would otherwise make. They stay so until a reset. */
#include "lib/wipe.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/enclave/supervisor.h"
#include "monitor/units.h"

#define ENVCFG_INVALIDATE_FLUSHES BIT(4)
#define ENVCFG_CLEAN              BIT(6)
#define ENVCFG_ZERO               BIT(7)
#define ENVCFG_UPDATE_ACCESSED    BIT(61)
#define ENVCFG_MEMORY_TYPES       BIT(62)

/* The interrupt file, the rest of AIA, indirect CSRs, senvcfg, sstateen0. */
#define STATEEN_HOST (BIT(58) | BIT(59) | BIT(60) | STATEEN_ENVCFG | BIT(63))

/* A reset may have stopped an enclave on this hart, and need not clear any register. */
static void clear_registers(struct hart *hart)
{
    struct supervisor host = {
        .mstatus = MSTATUS_PLAIN,
        .mie = BIT(IRQ_M_SOFTWARE) | BIT(IRQ_M_EXTERNAL),
        .medeleg = ~(BIT(CAUSE_SUPERVISOR_ECALL) |
                     (platform.has.time ? 0 : BIT(CAUSE_ILLEGAL_INSTRUCTION))),
        .mideleg = IRQS_SUPERVISOR,
        .mcounteren = UINT32_MAX,
        .mstateen0 = STATEEN_HOST,
        .scounteren = COUNTER_CYCLE | COUNTER_TIME | COUNTER_INSTRET,
        .vstimecmp = UINT64_MAX,
    };

    hart->units = &host_units[hart->index];
    supervisor_to_host(&host, units_switch(hart->units, &empty_units));
    wipe(hart->units, sizeof(*hart->units));
    wipe(&host, sizeof(host));
    csr_write(mip, 0);
}

void hart_configure(struct hart *hart)
{
    /* A true invalidation would bring back what a wipe has overwritten. */
    if (platform.has.envcfg)
        csr_write(menvcfg, (csr_read(menvcfg) & ENVCFG_UPDATE_ACCESSED) |
                               ENVCFG_INVALIDATE_FLUSHES | ENVCFG_CLEAN | ENVCFG_ZERO |
                               ENVCFG_MEMORY_TYPES | (platform.has.sstc ? ENVCFG_TIMER : 0));
    /* Each read of `seed` is fresh, so the host learns nothing of the monitor's. */
    if (probe_csr(mseccfg))
        csr_set(mseccfg, MSECCFG_SSEED);
    if (platform.has.aia)
        aia_open_interrupt_file();
    clear_registers(hart);
}
