/* SPDX-License-Identifier: BSD-2-Clause */
/* What every shim has: the way out at the end of its first page, and the table at the landing. */
#include "lib/riscv.h"
#include "shim/shim.h"

/* Turns one of the table's offsets into an address. */
.macro table_address to, scratch, field
    lla \to, landing
    lwu \scratch, \field(\to)
    add \to, \to, \scratch
.endm

/* Falls through from the section .text.leave, if there is one. */
.macro frame enter, trap, mret, crash
    .section .spentry, "ax"
leave:
    csrwi pmpcfg0, 0

    .section .landing, "ax"
    .option push
    .option norvc
    .global landing
landing:
    sfence.vma
    j \enter
    j \trap
    j \mret
    j \crash
    .org landing + SHIM_TABLE_SIZE
    .option pop
.endm
