/* SPDX-License-Identifier: BSD-2-Clause */
/* See caller.h. MPRV lends each access the rights of the mode in mstatus.MPP. */
#include "monitor/registers.inc"

.macro copy_loop load, store, step, reads
1:  .if \reads
    csrs mstatus, t1
    \load t0, (a1)
    csrc mstatus, t1
    \store t0, (a0)
    .else
    \load t0, (a1)
    csrs mstatus, t1
    \store t0, (a0)
    csrc mstatus, t1
    .endif
    addi a0, a0, \step
    addi a1, a1, \step
    bne a0, a2, 1b
    j copied
.endm

.macro copy reads
    /* A fault overwrites mepc and mstatus; with MDT set it would be a double trap. */
    csrr a4, mepc
    li t0, MSTATUS_MDT
    csrrc a5, mstatus, t0
    lla t0, faulted
    csrrw a6, mtvec, t0
    beqz a3, 2f
    csrrw a7, satp, zero
2:  li t1, MSTATUS_MPRV
    beqz a2, copied
    or t0, a0, a1
    or t0, t0, a2
    andi t0, t0, 7
    add a2, a0, a2
    bnez t0, 3f
    copy_loop ld, sd, 8, \reads
3:  copy_loop lbu, sb, 1, \reads
.endm

function caller_read
    copy 1

    .global caller_write
caller_write:
    copy 0

    .balign 4
faulted:
    li a0, 0
    j 1f
copied:
    li a0, 1
1:  csrw mstatus, a5
    csrw mepc, a4
    csrw mtvec, a6
    beqz a3, 2f
    csrw satp, a7
2:  ret
