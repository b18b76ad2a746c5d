/* SPDX-License-Identifier: BSD-2-Clause */
/* Tries an instruction that the hart may lack. */
#ifndef LOADER_PROBE_H
#define LOADER_PROBE_H

#include "monitor/csr.h"

/* In entry.S: skips the instruction that trapped and clears t1. */
void probe_vector(void);

/* Each instruction is four bytes long and may write t0. False if any trapped. */
#define probe_with(text, operand)                                                                  \
    ({                                                                                             \
        uint64_t probe_old_ = csr_swap(mtvec, probe_vector);                                       \
        register uint64_t probe_ran_ __asm__("t1") = 1;                                            \
        __asm__ volatile(text : "+r"(probe_ran_) : "r"(operand) : "t0", "memory");                 \
        bool probe_result_ = probe_ran_;                                                           \
        csr_write(mtvec, probe_old_);                                                              \
        probe_result_;                                                                             \
    })

#define probe(text) probe_with(text, 0)
#define probe_block(name, address)                                                                 \
    probe_with(".option push\n.option arch, +zicbom, +zicboz\n" name " (%1)\n.option pop", address)
#define probe_text(csr) #csr
#define probe_csr(csr)  probe("csrr t0, " probe_text(csr))
/* Each of these instructions, with n as each of the numbers. */
#define probe_each(numbers, text) probe(".irp n, " numbers "\n" text "\n.endr")
#define probe_zbb()               probe(".insn r 0x33, 7, 0x20, t0, t0, t0") /* andn */

#endif
