/* SPDX-License-Identifier: BSD-2-Clause */
/* Tries an instruction that the hart may lack. */
#ifndef LOADER_PROBE_H
#define LOADER_PROBE_H

#include "monitor/csr.h"

/* In entry.S: skips the instruction that trapped and clears t1. */
void probe_vector(void);

/* The instruction is four bytes long and may write t0. */
#define probe(text)                                                                                \
    ({                                                                                             \
        uint64_t probe_old_ = csr_swap(mtvec, probe_vector);                                       \
        register uint64_t probe_ran_ __asm__("t1") = 1;                                            \
        __asm__ volatile(text : "+r"(probe_ran_) : : "t0", "memory");                              \
        bool probe_result_ = probe_ran_;                                                           \
        csr_write(mtvec, probe_old_);                                                              \
        probe_result_;                                                                             \
    })

#define probe_text(csr) #csr
#define probe_csr(csr)  probe("csrr t0, " probe_text(csr))
#define probe_zbb()     probe(".insn r 0x33, 7, 0x20, t0, t0, t0") /* andn */

#endif
