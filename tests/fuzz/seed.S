/* SPDX-License-Identifier: BSD-2-Clause */
/* Never run: a small firmware or module, with something for each kind of rewriting to work on. */
    .text
    .globl _start
_start:
#ifndef MODULE
    lla t0, handler
    csrw mtvec, t0
    csrrw sp, mscratch, sp
    csrsi mstatus, 8
    csrw pmpaddr0, a0
    csrr a1, pmpcfg0
    csrw medeleg, a1
    csrr a2, sstatus
    csrw tselect, zero
    wfi
    mret
#endif
    lla a3, variable
    sd a2, 0(a3)
    /* The upper half of each of these starts a system instruction. */
    lui a0, 0x10730
    sw t2, 0(t1)
    beq t1, t2, handler
    add a0, t1, t2
handler:
    ret
    .word 0x12345678, 0

    .section .rodata
    .string "constant"

    .data
variable:
    .dword handler

    .bss
    .zero 64
