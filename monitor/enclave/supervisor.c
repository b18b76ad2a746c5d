/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/supervisor.h"

#include "monitor/csr.h"
#include "monitor/platform.h"

#define exchange(csr) (state->csr = csr_swap(csr, state->csr))

void supervisor_init(struct supervisor *state, uint64_t pc)
{
    *state = (struct supervisor){
        .mstatus = MSTATUS_PLAIN | MSTATUS_MPP_S,
        .mepc = pc,
        /* The monitor emulates rdtime, and notices a trap handler that cannot be fetched. */
        .medeleg = csr_read(medeleg) & ~(BIT(CAUSE_ILLEGAL_INSTRUCTION) | BIT(CAUSE_FETCH_ACCESS)),
        /* Every interrupt is the host's, and ends the enclave's turn. */
        .mideleg = 0,
        /* Access to time would include stimecmp, the host's timer. */
        .mcounteren = COUNTER_CYCLE | COUNTER_INSTRET | (platform.has.sstc ? 0 : COUNTER_TIME),
        /* Either of these two shuts the host's interrupt file. */
        .mstateen0 = STATEEN_ENVCFG,
        .mvien = BIT(IRQ_S_EXTERNAL),
        .scounteren = csr_read(scounteren),
    };
}

static void exchange_hypervisor(struct supervisor *state)
{
    exchange(hstatus);
    exchange(hedeleg);
    exchange(hideleg);
    exchange(hvip);
    exchange(hcounteren);
    exchange(hgeie);
    exchange(henvcfg);
    exchange(htimedelta);
    exchange(htval);
    exchange(htinst);
    exchange(hgatp);
    exchange(vsstatus);
    exchange(vstvec);
    exchange(vsscratch);
    exchange(vsepc);
    exchange(vscause);
    exchange(vstval);
    exchange(vsatp);
    if (platform.has.sstc)
        exchange(vstimecmp);
}

/* Without Smstateen, which would shut all of this. */
static void exchange_aia(struct supervisor *state)
{
    exchange(mvien);
    exchange(siselect);
    if (platform.has.hypervisor) {
        exchange(hvien);
        exchange(hvictl);
        exchange(hviprio1);
        exchange(hviprio2);
        exchange(vsiselect);
    }
}

void supervisor_exchange(struct supervisor *state)
{
    exchange(mstatus);
    exchange(mepc);
    exchange(mie);
    exchange(medeleg);
    exchange(mideleg);
    exchange(mcounteren);
    exchange(stvec);
    exchange(sscratch);
    exchange(sepc);
    exchange(scause);
    exchange(stval);
    exchange(satp);
    exchange(scounteren);
    if (platform.has.envcfg)
        exchange(senvcfg);
    if (platform.has.hypervisor)
        exchange_hypervisor(state);
    if (platform.has.stateen)
        exchange(mstateen0);
    else if (platform.has.aia)
        exchange_aia(state);
}
