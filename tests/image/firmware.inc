/* SPDX-License-Identifier: BSD-2-Clause */
/* Pieces of the smallest firmware. It prints on the UART of QEMU's virt. */
#define UART 0x10000000

.macro print text
    .pushsection .rodata
88: .asciz "\text\n"
    .popsection
    lla a4, 88b
    li a5, UART
89: lbu a3, (a4)
    beqz a3, 90f
    sb a3, (a5)
    addi a4, a4, 1
    j 89b
90:
.endm

/* With a0 to a2 as the fw_dynamic protocol gave them. */
.macro start_next_stage
    ld t0, 16(a2)
    csrw mepc, t0
    li t0, 0x1800
    csrc mstatus, t0
    li t0, 0x800
    csrs mstatus, t0
    mret
.endm

    .text
    .global _start
_start:
