/* SPDX-License-Identifier: BSD-2-Clause */
/* Register lists. A saved register lies at eight times its number. */
#include "lib/layout.h"
#include "lib/riscv.h"
#include "monitor/offsets.h"

/* C may change the temporaries and the arguments, and keeps the rest. sp is in no list. */
#define RESULTS     10, 11
#define TEMPORARIES 1, 5, 6, 7, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31
#define PRESERVED   3, 4, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
#define FRAME_SIZE  256

.macro each operation, base, numbers:vararg
    .irp n, \numbers
    \operation x\n, 8 * \n(\base)
    .endr
.endm

.macro function name
    .section .text.\name, "ax"
    .balign 4
    .global \name
\name:
.endm

/* On some cores a cached translation applies in machine mode too. Theirs is the word before. */
.macro vector name
    .balign 4
    sfence.vma
    .global \name
\name:
.endm

/* Finds this hart's data from mhartid, which no one can change. Uses t0 and t1. */
.macro find_hart hart, unknown
    lla \hart, hart_slots + HART_STACK_SIZE - HART_SLOT_SIZE
    csrr t0, mhartid
1:  li t1, HART_SLOT_SIZE
    add \hart, \hart, t1
    .ifnb \unknown
    lla t1, hart_slots + HARTS_MAX * HART_SLOT_SIZE
    bgeu \hart, t1, \unknown
    .endif
    ld t1, HART_ID(\hart)
    bne t0, t1, 1b
.endm
