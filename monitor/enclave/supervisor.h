/* SPDX-License-Identifier: BSD-2-Clause */
/* The CSRs that an enclave must neither see its host's values of, nor leave its own values in. */
#ifndef MONITOR_ENCLAVE_SUPERVISOR_H
#define MONITOR_ENCLAVE_SUPERVISOR_H

#include "monitor/csr.h"
#include "monitor/platform.h"

/* AIA's priorities of the major interrupts, at every other number of siselect. */
#define FIRST_PRIORITY     0x30
#define PRIORITY_REGISTERS 8

/* mstatus holds sstatus, and mie holds sie, hie and vsie. */
struct supervisor {
    /* Exchanged: the values of whichever side is not running. */
    uint64_t mstatus, mepc, stvec, sscratch, sepc, scause, stval, satp, scounteren, senvcfg;
    /* Withheld: the host's values. An enclave gets the same blank ones at every entry. */
    uint64_t mie, medeleg, mideleg, mcounteren, mcountinhibit, mstateen0, mvien, siselect;
    uint64_t priorities[PRIORITY_REGISTERS];
    uint64_t hstatus, hedeleg, hideleg, hvip, hcounteren, hgeie, henvcfg, htimedelta;
    uint64_t htval, htinst, hgatp, hvien, hvictl, hviprio1, hviprio2;
    uint64_t vsstatus, vsie, vstvec, vsscratch, vsepc, vscause, vstval, vsatp, vstimecmp, vsiselect;
};

/* VSXL in hstatus, UXL in vsstatus. Zero is not a legal width, and may leave the old one. */
#define GUEST_64_BITS BIT(33)

#define exchange(csr) (state->csr = csr_swap(csr, state->csr))
#define withhold(csr, blank)                                                                       \
    do {                                                                                           \
        if (entering)                                                                              \
            state->csr = csr_swap(csr, blank);                                                     \
        else                                                                                       \
            csr_write(csr, state->csr);                                                            \
    } while (0)

/* Inlined, so that the direction is a constant. */
#define SWITCH_STEP static inline __attribute__((always_inline)) void

/* AIA gives vsie bits of its own, in reach only while hvien has them and hideleg does not. */
SWITCH_STEP switch_virtual_interrupts(struct supervisor *state, bool entering)
{
    uint64_t delegated = csr_swap(hideleg, 0);
    uint64_t virtual = csr_swap(hvien, UINT64_MAX);

    withhold(vsie, 0);
    withhold(hvip, 0);
    if (entering) {
        state->hideleg = delegated;
        state->hvien = virtual;
    }
    csr_write(hvien, entering ? 0 : state->hvien);
    csr_write(hideleg, entering ? 0 : state->hideleg);
}

/* QEMU 10.0 lets machine mode write the timer bit of hvip only while Sstc is off. */
SWITCH_STEP force_guest_timer(uint64_t wanted)
{
    if (__builtin_expect(csr_read(hvip) == wanted, true))
        return;

    uint64_t guest_config = csr_read(henvcfg);

    csr_clear(menvcfg, ENVCFG_TIMER);
    csr_write(hvip, wanted);
    csr_set(menvcfg, ENVCFG_TIMER);
    csr_write(henvcfg, guest_config);
}

SWITCH_STEP switch_hypervisor(struct supervisor *state, bool entering, bool has_sstc)
{
    if (__builtin_expect(platform.has.aia, false)) {
        switch_virtual_interrupts(state, entering);
    } else {
        withhold(hideleg, 0);
        withhold(hvip, 0);
    }
    withhold(hstatus, GUEST_64_BITS);
    withhold(hedeleg, 0);
    withhold(hcounteren, 0);
    withhold(hgeie, 0);
    withhold(henvcfg, 0);
    withhold(htimedelta, 0);
    withhold(htval, 0);
    withhold(htinst, 0);
    withhold(hgatp, 0);
    withhold(vsstatus, GUEST_64_BITS);
    withhold(vstvec, 0);
    withhold(vsscratch, 0);
    withhold(vsepc, 0);
    withhold(vscause, 0);
    withhold(vstval, 0);
    withhold(vsatp, 0);
    if (__builtin_expect(has_sstc, true)) {
        withhold(vstimecmp, 0);
        force_guest_timer(entering ? 0 : state->hvip);
    }
}

/* Without Smstateen, which would shut all of this. */
SWITCH_STEP switch_aia(struct supervisor *state, bool entering)
{
    /* This shuts the host's interrupt file, and gives sie a bit that all enclaves would share. */
    withhold(mvien, BIT(IRQ_S_EXTERNAL));
    if (entering) {
        csr_write(sie, 0);
        state->siselect = csr_read(siselect);
    }
    for (unsigned i = 0; i < PRIORITY_REGISTERS; i++) {
        csr_write(siselect, FIRST_PRIORITY + 2 * i);
        if (entering)
            state->priorities[i] = csr_swap(sireg, 0);
        else
            csr_write(sireg, state->priorities[i]);
    }
    csr_write(siselect, entering ? 0 : state->siselect);
    if (platform.has.hypervisor) {
        withhold(hvictl, 0);
        withhold(hviprio1, 0);
        withhold(hviprio2, 0);
        withhold(vsiselect, 0);
    }
}

SWITCH_STEP switch_all(struct supervisor *state, uint64_t status, bool entering)
{
    bool has_sstc = platform.has.sstc;

    /* Every interrupt is the host's, and ends the enclave's turn. Its timer always does. */
    withhold(mie, (csr_read(mie) & (IRQS_MACHINE | IRQS_SUPERVISOR)) | BIT(IRQ_S_TIMER));
    withhold(mideleg, 0);
    /* The monitor emulates rdtime, and notices a trap handler that cannot start. */
    withhold(medeleg, ~(BIT(CAUSE_SUPERVISOR_ECALL) | BIT(CAUSE_ILLEGAL_INSTRUCTION) |
                        BIT(CAUSE_FETCH_ACCESS) | BIT(CAUSE_FETCH_PAGE)));
    /* Access to time would include stimecmp, the host's timer. */
    withhold(mcounteren, COUNTER_CYCLE | COUNTER_INSTRET | (has_sstc ? 0 : COUNTER_TIME));
    exchange(mepc);
    exchange(stvec);
    exchange(sscratch);
    exchange(sepc);
    exchange(scause);
    exchange(stval);
    exchange(satp);
    exchange(scounteren);

    bool has_hypervisor = platform.has.hypervisor;

    /* H implies senvcfg, and one test is cheaper than two. */
    if (__builtin_expect(has_hypervisor, true) || platform.has.envcfg)
        exchange(senvcfg);
    if (has_hypervisor)
        switch_hypervisor(state, entering, has_sstc);
    if (__builtin_expect(platform.has.stateen || platform.has.aia, false)) {
        if (platform.has.stateen) {
            withhold(mstateen0, STATEEN_ENVCFG);
            /* QEMU 10.0 opens this one through scountinhibit, delegated or not. */
            withhold(mcountinhibit, ~(COUNTER_CYCLE | COUNTER_INSTRET));
        } else {
            switch_aia(state, entering);
        }
    }
    csr_write(mstatus, state->mstatus);
    state->mstatus = status;
}

/* Both replace mstatus, but take its outgoing value from `status`: the units have changed it. */
SWITCH_STEP supervisor_to_enclave(struct supervisor *state, uint64_t status)
{
    switch_all(state, status, true);
}

SWITCH_STEP supervisor_to_host(struct supervisor *state, uint64_t status)
{
    switch_all(state, status, false);
}

#endif
