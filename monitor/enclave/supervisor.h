/* SPDX-License-Identifier: BSD-2-Clause */
/* Switches the CSRs of csr_table.h between an enclave and its host. */
#ifndef MONITOR_ENCLAVE_SUPERVISOR_H
#define MONITOR_ENCLAVE_SUPERVISOR_H

#include "monitor/csr.h"
#include "monitor/enclave/csr_table.h"
#include "monitor/platform.h"

/* AIA's priorities of the major interrupts, at every other number of siselect. */
#define FIRST_PRIORITY     0x30
#define PRIORITY_REGISTERS 8

#define CSR_FIELD(csr, ...) uint64_t csr;

/* Of a switched CSR, the value of whichever side is not running; of a blanked one, the host's. */
struct supervisor {
    uint64_t mstatus;
    FIRST_CSRS(CSR_FIELD, CSR_FIELD)
    GATED_CSRS(CSR_FIELD, CSR_FIELD)
    GATE_CSRS(CSR_FIELD, CSR_FIELD)
    INTERRUPT_CSRS(CSR_FIELD, CSR_FIELD)
    uint64_t priorities[PRIORITY_REGISTERS];
};

#define CSR_SWITCH(csr, present) CSR_BLANK(csr, present, state->csr)
#define CSR_BLANK(csr, present, blank)                                                             \
    if (present)                                                                                   \
        state->csr = csr_swap(csr, blank);
#define CSR_RESTORE(csr, present, blank)                                                           \
    if (present)                                                                                   \
        csr_write(csr, state->csr);

/* Inlined, so that the tests of features fall away where those are constants. */
#define SWITCH_STEP static inline __attribute__((always_inline)) void

/* QEMU 10.0 lets machine mode write the timer bit of hvip only while Sstc is off. */
SWITCH_STEP force_guest_timer(const struct features *has, uint64_t wanted)
{
    if (!has->hypervisor || !has->sstc || __builtin_expect(csr_read(hvip) == wanted, true))
        return;

    uint64_t guest_config = csr_read(henvcfg);

    csr_clear(menvcfg, ENVCFG_TIMER);
    csr_write(hvip, wanted);
    csr_set(menvcfg, ENVCFG_TIMER);
    csr_write(henvcfg, guest_config);
}

SWITCH_STEP blank_all(struct supervisor *state, const struct features *has)
{
    bool has_virtual_interrupts = has->hypervisor && has->aia;

    FIRST_CSRS(CSR_SWITCH, CSR_BLANK)
    /* AIA gives vsie and hvip more bits, in reach only while hvien has them and hideleg not. */
    CSR_BLANK(hideleg, has->hypervisor, 0)
    CSR_BLANK(hvien, has_virtual_interrupts, UINT64_MAX)
    CSR_BLANK(vsie, has_virtual_interrupts, 0)
    CSR_BLANK(hvip, has->hypervisor, 0)
    if (has_virtual_interrupts)
        csr_write(hvien, 0);
    GATED_CSRS(CSR_SWITCH, CSR_BLANK)
    force_guest_timer(has, 0);
    GATE_CSRS(CSR_SWITCH, CSR_BLANK)
    if (!has->aia || has->stateen)
        return;
    /* This shuts the host's interrupt file, and gives sie a bit that all enclaves would share. */
    state->mvien = csr_swap(mvien, BIT(IRQ_S_EXTERNAL));
    csr_write(sie, 0);
    for (unsigned i = 0; i < PRIORITY_REGISTERS; i++) {
        csr_write(siselect, FIRST_PRIORITY + 2 * i);
        state->priorities[i] = csr_swap(sireg, 0);
    }
    csr_write(siselect, 0);
}

SWITCH_STEP restore_all(struct supervisor *state, const struct features *has)
{
    bool has_virtual_interrupts = has->hypervisor && has->aia;

    FIRST_CSRS(CSR_SWITCH, CSR_RESTORE)
    if (has->aia && !has->stateen) {
        csr_write(mvien, state->mvien);
        for (unsigned i = 0; i < PRIORITY_REGISTERS; i++) {
            csr_write(siselect, FIRST_PRIORITY + 2 * i);
            csr_write(sireg, state->priorities[i]);
        }
    }
    GATE_CSRS(CSR_SWITCH, CSR_RESTORE)
    if (has_virtual_interrupts) {
        csr_write(hideleg, 0);
        csr_write(hvien, UINT64_MAX);
    }
    CSR_RESTORE(vsie, has_virtual_interrupts, 0)
    CSR_RESTORE(hvip, has->hypervisor, 0)
    CSR_RESTORE(hvien, has_virtual_interrupts, 0)
    CSR_RESTORE(hideleg, has->hypervisor, 0)
    GATED_CSRS(CSR_SWITCH, CSR_RESTORE)
    force_guest_timer(has, state->hvip);
}

/* Either of the two, for any hart; in supervisor.c. */
void supervisor_switch_any(struct supervisor *state, bool entering);

/* What features.is_usual stands for. */
#define USUAL_FEATURES                                                                             \
    ((struct features){.envcfg = 1, .hypervisor = 1, .sstc = 1, .countinhibit = 1})

/* It replaces mstatus, but takes the outgoing value from `status`: the units have changed it. */
SWITCH_STEP supervisor_switch(struct supervisor *state, uint64_t status, bool entering)
{
    csr_write(mstatus, state->mstatus);
    state->mstatus = status;
    if (__builtin_expect(!platform.has.is_usual, false))
        supervisor_switch_any(state, entering);
    else if (entering)
        blank_all(state, &USUAL_FEATURES);
    else
        restore_all(state, &USUAL_FEATURES);
}

#endif
