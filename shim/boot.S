/* SPDX-License-Identifier: BSD-2-Clause */
/* Starts the firmware as a fw_dynamic boot stage would, and notices if it never finishes. */
#include "shim/frame.inc"

/* Atomic reads: some seconds, on silicon as on an emulator. There may be no clock. */
#define BOOT_PATIENCE 0x10000000

    .text
    .global boot, give_up
boot:
    mv s0, a0
    mv s1, a1
    addi s2, gp, SHIM_BOOT_INFO
    li t0, BOOT_INFO_MAGIC
    sd t0, 0(s2)
    li t0, BOOT_INFO_VERSION
    sd t0, 8(s2)
    sd a2, BOOT_INFO_NEXT_STAGE(s2)
    li t0, BOOT_MODE_SUPERVISOR
    sd t0, 24(s2)
    sd a3, 32(s2)
    sd a1, BOOT_INFO_TREE(s2)
    li t0, MSTATUS_PLAIN
    sd t0, VIRTUAL_MSTATUS(gp)

    /* The first hart unfolds the data and edits the tree, on the one stack. The others wait. */
    shared_state s3, t0
    li s4, 1
    amoswap.w t0, s4, (s3)
    bnez t0, 1f
    mv sp, s3
    mv a0, s1
    call hide_extensions
    call unfold
    sd s0, SHARED_LEADER(s3)
    fence
    sw s4, SHARED_READY(s3)
1:  lw t0, SHARED_READY(s3)
    beqz t0, 1b
    fence

    /* It leads the firmware's boot too. OpenSBI 1.5's own lottery can strand a late hart. */
    ld t0, SHARED_LEADER(s3)
    sd t0, BOOT_INFO_LEADER(s2)
    mv a0, s0
    mv a1, s1
    mv a2, s2
    table_address gp, t0, SHIM_ENTRY
    jr gp

unfold:
    table_address a0, t0, SHIM_LIST_BASE
    table_address a1, t0, SHIM_LIST
    table_address a2, t0, SHIM_LIST_END
    j 2f
1:  lbu t0, 0(a1)
    srli t0, t0, 1
    add a0, a0, t0
    lbu t0, 1(a1)
    sb t0, (a0)
    addi a0, a0, 1
    addi a1, a1, 2
2:  bltu a1, a2, 1b
    ret

/*
 * The firmware has reached a loop of wfi at gp, which nothing ends. That is how it parks a hart or
 * waits for a reset, but also how it abandons its boot, often before it has a console.
 */
give_up:
    mv a1, gp
    csrr gp, mscratch
    lbu t0, SHIM_IN_TRAP(gp)
    bnez t0, crash
    shared_state s0, t0
    addi s0, s0, SHARED_BOOTED
    li s1, BOOT_PATIENCE
1:  amoor.w t0, zero, (s0)
    bnez t0, 2f
    addi s1, s1, -1
    bnez s1, 1b
    li a0, CAUSE_GAVE_UP
    li a2, STATUS_CRASHED
    mv a3, ra
    j leave
2:  wfi
    j 2b
