/* SPDX-License-Identifier: BSD-2-Clause */
/* Machine-mode entry of bare_vectors.c. Float is off, and any trap is a failure. */
#define FINISHER 0x100000
#define PASS     0x5555
#define FAIL     0x13333

    .section .text.start, "ax"
    .globl _start
_start:
    lla t0, trap
    csrw mtvec, t0
    lla sp, stack_top
    call main
    li t0, PASS
    j finish
    .balign 4
trap:
    li t0, FAIL
finish:
    li t1, FINISHER
    sw t0, (t1)
    j finish

    .bss
    .balign 16
    .skip 0x4000
stack_top:
