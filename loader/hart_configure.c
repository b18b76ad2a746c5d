/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The machine-mode settings that firmware would otherwise make. Isolation rests on none that an
 * earlier stage has left, but for those of assumption 15.
 */
#include "lib/crypto/wipe.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/enclave/supervisor.h"
#include "monitor/trap.h"
#include "monitor/units.h"

#define TRIGGERS_MAX 4096
#define LEAST_BLOCK  16

/* The interrupt file, the rest of AIA, indirect CSRs, senvcfg, sstateen0. */
#define STATEEN_HOST (BIT(58) | BIT(59) | BIT(60) | STATEEN_ENVCFG | BIT(63))

/* A reset may have stopped an enclave on this hart, and need not clear any register. */
static void clear_registers(struct hart *hart)
{
    struct supervisor host = {
        .mie = BIT(IRQ_M_SOFTWARE) | BIT(IRQ_M_EXTERNAL),
        .medeleg = ~(BIT(CAUSE_SUPERVISOR_ECALL) |
                     (platform.has.time ? 0 : BIT(CAUSE_ILLEGAL_INSTRUCTION))),
        .mideleg = IRQS_SUPERVISOR,
        .mcounteren = UINT32_MAX,
        .menvcfg = platform.menvcfg,
        .mstateen0 = STATEEN_HOST,
        .scounteren = COUNTER_CYCLE | COUNTER_TIME | COUNTER_INSTRET,
        .vstimecmp = UINT64_MAX,
    };

    hart->units = &host_units[hart->index];
    units_switch(hart->units, &empty_units);
    csr_write(mstatus, MSTATUS_PLAIN);
    supervisor_switch_any(&host, false);
    wipe(hart->units, sizeof(*hart->units));
    wipe(&host, sizeof(host));
    csr_write(mip, 0);
}

/* A trigger could stop an enclave at a chosen address or value, or trap inside the sally port. */
static void clear_triggers(void)
{
    for (uint64_t i = 0; i < TRIGGERS_MAX && probe_with("csrw tselect, %2", i); i++) {
        if (csr_read(tselect) != i)
            break;
        /* Zero must disable it, but QEMU ignores a write that names no type. */
        probe("csrr t0, tdata1; srli t0, t0, 60; slli t0, t0, 60; csrw tdata1, t0");
        probe("csrw tdata1, zero");
    }
}

void hart_configure(struct hart *hart)
{
    /* Each read of `seed` is fresh, so the host learns nothing of the monitor's. */
    if (probe_csr(mseccfg))
        csr_set(mseccfg, MSECCFG_SSEED);
    if (platform.has.aia) {
        probe("csrw mvien, zero");
        probe("csrw mvip, zero");
        aia_open_interrupt_file();
    }
    /* While the upper ones are open, since they hide the bits of the lower ones. */
    if (platform.has.stateen) {
        probe_each("0, 1, 2, 3", "csrw mstateen\\n, %2; csrw hstateen\\n, zero; "
                                 "csrw sstateen\\n, zero; csrw mstateen\\n, zero");
    }
    clear_triggers();
    clear_registers(hart);
}

/* An enclave can point hstatus at any of them, and nothing but Smstateen forbids that. */
static void warn_of_guest_files(const struct features *has)
{
    if (!has->aia || !has->hypervisor || has->stateen)
        return;
    csr_write(hgeie, UINT64_MAX);
    if (csr_swap(hgeie, 0) != 0)
        log_warning(
            "without Smstateen, enclaves can reach the interrupt files of the host's guests");
}

void hart_choose_settings(const struct machine *machine)
{
    const struct features *has = &platform.has;
    unsigned fence_first = machine->tlb_erratum == ROLE_STICKY_TLB ? sizeof(uint32_t) : 0;

    platform.trap_vector = (uint64_t)trap_vector - fence_first;
    platform.world_vector = (uint64_t)world_vector - fence_first;
    platform.whole_fences = machine->tlb_erratum != ROLE_UNKNOWN;
    /* Flushing in steps that are too small only takes longer. */
    if (has->zicbom)
        platform.flush_step = machine->flush_block ? machine->flush_block : LEAST_BLOCK;
    if (has->zicboz)
        platform.zero_step = machine->zero_block;
    /* A true invalidation would bring back what a wipe has overwritten. */
    if (has->envcfg)
        platform.menvcfg = (csr_read(menvcfg) & ENVCFG_UPDATE_ACCESSED) |
                           ENVCFG_INVALIDATE_FLUSHES | ENVCFG_CLEAN | ENVCFG_ZERO |
                           (has->zicbom ? ENVCFG_MEMORY_TYPES : 0) | (has->sstc ? ENVCFG_TIMER : 0);
    warn_of_guest_files(has);
}
