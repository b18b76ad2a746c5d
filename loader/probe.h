/* SPDX-License-Identifier: BSD-2-Clause */
/* Tries an instruction that the hart may lack. */
#ifndef LOADER_PROBE_H
#define LOADER_PROBE_H

#include "monitor/csr.h"

/* In entry.S: skips the instruction that trapped and clears t1. */
void probe_vector(void);

/*
 * Each instruction is four bytes long, may write t0, and has `operand` in %2. Gives t1, which a
 * trap clears, or %1, which starts at zero.
 */
#define probe_run(text, operand, result)                                                           \
    ({                                                                                             \
        uint64_t probe_old_ = csr_swap(mtvec, probe_vector);                                       \
        uint64_t probe_values_[2] = {0};                                                           \
        __asm__ volatile("li t1, 1\n" text "\nmv %0, t1"                                           \
                         : "=r"(probe_values_[0]), "+&r"(probe_values_[1])                         \
                         : "r"(operand)                                                            \
                         : "t0", "t1", "memory");                                                  \
        csr_write(mtvec, probe_old_);                                                              \
        probe_values_[result];                                                                     \
    })

/* False if any instruction trapped. */
#define probe_with(text, operand) probe_run(text, operand, 0)
#define probe(text)               probe_with(text, 0)
#define probe_block(name, address)                                                                 \
    probe_with(".option push\n.option arch, +zicbom, +zicboz\n" name " (%2)\n.option pop", address)
#define probe_text(csr) #csr
#define probe_csr(csr)  probe("csrr t0, " probe_text(csr))
/* The instructions, with n as each of the numbers and t0 zero. Gives what they leave in %1. */
#define probe_each(numbers, text)                                                                  \
    probe_run(".irp n, " numbers "\nli t0, 0; " text "\n.endr", -1L, 1)
#define probe_zbb() probe(".insn r 0x33, 7, 0x20, t0, t0, t0") /* andn */

#endif
