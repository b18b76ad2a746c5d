/* SPDX-License-Identifier: BSD-2-Clause */
/* The CSRs that an enclave and its host each have their own values of. */
#ifndef MONITOR_ENCLAVE_SUPERVISOR_H
#define MONITOR_ENCLAVE_SUPERVISOR_H

#include <stdint.h>

/* mstatus holds sstatus, and mie holds sie, hie and vsie. */
struct supervisor {
    uint64_t mstatus, mepc, mie, medeleg, mideleg, mcounteren, mstateen0, mvien;
    uint64_t stvec, sscratch, sepc, scause, stval, satp, scounteren, senvcfg, siselect;
    uint64_t hstatus, hedeleg, hideleg, hvip, hcounteren, hgeie, henvcfg, htimedelta;
    uint64_t htval, htinst, hgatp, hvien, hvictl, hviprio1, hviprio2;
    uint64_t vsstatus, vstvec, vsscratch, vsepc, vscause, vstval, vsatp, vstimecmp, vsiselect;
};

/* What an enclave starts with. */
void supervisor_init(struct supervisor *state, uint64_t pc);

/* Exchanges the hart's values with those in `state`. */
void supervisor_exchange(struct supervisor *state);

#endif
