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

/* What the firmware's harts share, at the top of the shim's data. It starts with a lock. */
#define SHARED_READY  4
#define SHARED_LEADER 8
#define SHARED_BOOTED 16 /* a hart has come through the firmware's boot */
#define SHARED_SIZE   32

.macro shared_state to, scratch
    table_address \to, \scratch, SHIM_DATA
    li \scratch, FIRMWARE_SHIM_DATA_SIZE - SHARED_SIZE
    add \to, \to, \scratch
.endm

/* Falls through from the section .text.leave, if there is one. */
.macro frame enter, trap, mret, crash, give_up
    .section .spentry, "ax"
    .global leave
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
    j \give_up
    .org landing + SHIM_TABLE_SIZE
    .option pop
.endm
