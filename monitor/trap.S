/* SPDX-License-Identifier: BSD-2-Clause */
/* The one way from the host into machine mode, and back. mscratch holds the hart. */
#include "monitor/registers.inc"

    .section .text.trap_vector, "ax"
vector trap_vector
    csrrw sp, mscratch, sp
    each sd, sp, RESULTS, TEMPORARIES
    csrrw t0, mscratch, sp
    sd t0, 8 * 2(sp)
    mv a0, sp
    csrr a1, mcause
    li t0, CAUSE_SUPERVISOR_ECALL
    bne a1, t0, 2f

    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    call sbi_serve
1:  each ld, sp, TEMPORARIES
    ld sp, 8 * 2(sp)
    mret

    /* An emulated instruction may write any register. */
2:  each sd, sp, PRESERVED
    call trap_serve
    mv a0, sp

    .global hart_return
hart_return:
    mv sp, a0
    each ld, sp, RESULTS, PRESERVED
    j 1b

function hart_park
    csrw mie, zero
1:  wfi
    j 1b
