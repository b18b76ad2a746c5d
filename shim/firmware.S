/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Lets firmware believe that it owns machine mode. Calls and interrupts reach it as traps from
 * supervisor mode, and its mret to that mode leaves through the sally port. The adapter has moved
 * mscratch, mstatus, mtvec, mie and mip into memory. gp belongs to the shim and the stubs.
 */
#include "shim/frame.inc"

#define BOOT_INFO_MAGIC   0x4942534F
#define BOOT_INFO_VERSION 2
#define SBI_NOT_SUPPORTED -2

/* Firmware may probe many addresses in one call. Traps that repeat one use the budget up sooner. */
#define TRAP_BUDGET 0x1000000
#define REPEAT_COST 0x100

#define ALL_BUT_GP 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, \
    24, 25, 26, 27, 28, 29, 30, 31

    frame enter, trap, mret, crash

    .text
enter:
    table_address gp, t2, SHIM_DATA
    slli t2, t1, SHIM_HART_SHIFT
    add gp, gp, t2
    csrw mscratch, gp
    li t1, EVENT_CONTINUE
    bleu t0, t1, boot_or_continue

    /* The caller's pc is secret. The gate's stands in for it: no hart can be started there. */
    csrw mepc, ra
    csrw mcause, t0
    sd zero, SHIM_TRAPS(gp)
    li t1, MSTATUS_PLAIN | MSTATUS_MPP_S
    sd t1, VIRTUAL_MSTATUS(gp)
    ld gp, VIRTUAL_MTVEC(gp)
    andi t1, gp, 1
    bnez t1, vectored
    beqz gp, no_handler
    jr gp

vectored:
    andi gp, gp, ~3
    bgez t0, 1f
    slli t0, t0, 2
    add gp, gp, t0
1:  jr gp

no_handler:
    li a0, SBI_NOT_SUPPORTED
    li a1, 0
    li a2, STATUS_DONE
    li a3, 0
    j leave

boot_or_continue:
    beq t0, t1, continue
    mv s0, a0
    mv s1, a1
    addi s2, gp, SHIM_BOOT_INFO
    li t0, BOOT_INFO_MAGIC
    sd t0, 0(s2)
    li t0, BOOT_INFO_VERSION
    sd t0, 8(s2)
    sd a2, 16(s2)
    li t0, 1 /* the next stage's mode: supervisor */
    sd t0, 24(s2)
    sd a3, 32(s2)
    li t0, MSTATUS_PLAIN
    sd t0, VIRTUAL_MSTATUS(gp)

    /* The first hart unfolds the data and edits the tree, on the one stack. The others wait for that. */
    table_address s3, t0, SHIM_DATA
    li t0, FIRMWARE_SHIM_DATA_SIZE - 16
    add s3, s3, t0
    li s4, 1
    amoswap.w t0, s4, (s3)
    bnez t0, 1f
    mv sp, s3
    mv a0, s1
    call hide_extensions
    call unfold
    sd s0, 8(s3)
    fence
    sw s4, 4(s3)
1:  lw t0, 4(s3)
    beqz t0, 1b
    fence

    /* It leads the firmware's boot too. OpenSBI 1.5's own lottery can strand a late hart. */
    ld t0, 8(s3)
    sd t0, 40(s2)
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

/* A real trap, from the firmware itself. */
trap:
    csrr gp, mscratch
    sd t0, SHIM_SPILL(gp)
    sd t1, SHIM_SPILL + 8(gp)
    csrr t0, mstatus
    li t1, MSTATUS_MDT
    and t1, t0, t1
    bnez t1, suspend
    li t1, MSTATUS_FS
    and t1, t0, t1
    bnez t1, deliver
    csrr t1, mcause
    addi t1, t1, -CAUSE_ILLEGAL_INSTRUCTION
    bnez t1, deliver

/* Only the monitor can turn the units on, or clear MDT so that the next trap is not fatal. */
suspend:
    sd t0, SHIM_SAVED_TRAP + 24(gp)
    .irp n, ALL_BUT_GP
    sd x\n, SHIM_SAVED + 8 * \n(gp)
    .endr
    .set at, SHIM_SAVED_TRAP
    .irp csr, mepc, mcause, mtval
    csrr t0, \csr
    sd t0, at(gp)
    .set at, at + 8
    .endr
    li a2, STATUS_NEEDS_UNITS
    j leave

continue:
    .set at, SHIM_SAVED_TRAP
    .irp csr, mepc, mcause, mtval
    ld t0, at(gp)
    csrw \csr, t0
    .set at, at + 8
    .endr
    .irp n, ALL_BUT_GP
    ld x\n, SHIM_SAVED + 8 * \n(gp)
    .endr
    /* If the units were off, the instruction gets a second try. */
    ld t0, SHIM_SAVED_TRAP + 24(gp)
    li t1, MSTATUS_FS
    and t0, t0, t1
    beqz t0, resume

deliver:
    lw t0, SHIM_IN_TRAP(gp)
    bnez t0, 1f
    csrr t0, mcause
    sd t0, SHIM_TRAP_CAUSE(gp)
    csrr t0, mepc
    sd t0, SHIM_TRAP_PC(gp)
    li t0, 1
    sw t0, SHIM_IN_TRAP(gp)
1:  csrr t0, mtval
    ld t1, SHIM_TRAP_VALUE(gp)
    sd t0, SHIM_TRAP_VALUE(gp)
    xor t1, t0, t1
    lw t0, SHIM_TRAPS(gp)
    addi t0, t0, 1
    bnez t1, 1f
    addi t0, t0, REPEAT_COST
1:  sw t0, SHIM_TRAPS(gp)
    li t1, TRAP_BUDGET
    bgeu t0, t1, crash

    ld t0, VIRTUAL_MSTATUS(gp)
    andi t1, t0, MSTATUS_MIE
    andi t0, t0, ~(MSTATUS_MIE | MSTATUS_MPIE)
    slli t1, t1, 4
    or t0, t0, t1
    li t1, MSTATUS_MPP_M
    or t0, t0, t1
    sd t0, VIRTUAL_MSTATUS(gp)
    ld t0, SHIM_SPILL(gp)
    ld t1, SHIM_SPILL + 8(gp)
    ld gp, VIRTUAL_MTVEC(gp)
    andi gp, gp, ~3
    beqz gp, crash
    jr gp

/* Also reached from a wfi in a trap's handler, which is how firmware gives up. */
crash:
    csrr gp, mscratch
    ld a0, SHIM_TRAP_CAUSE(gp)
    ld a1, SHIM_TRAP_PC(gp)
    li a2, STATUS_CRASHED
    j leave

/* An mret to machine mode. */
return_inside:
    sd t1, SHIM_SPILL + 8(gp)
    sw zero, SHIM_IN_TRAP(gp)
    ld t0, VIRTUAL_MSTATUS(gp)
    li t1, MSTATUS_MPP_M | MSTATUS_MIE
    or t0, t0, t1
    xor t0, t0, t1
    andi t1, t0, MSTATUS_MPIE
    srli t1, t1, 4
    or t0, t0, t1
    ori t0, t0, MSTATUS_MPIE
    sd t0, VIRTUAL_MSTATUS(gp)
resume:
    ld t0, SHIM_SPILL(gp)
    ld t1, SHIM_SPILL + 8(gp)
    csrr gp, mepc
    jr gp

    .section .text.leave, "ax"
    .option norvc
mret:
    csrr gp, mscratch
    sd t0, SHIM_SPILL(gp)
    ld t0, VIRTUAL_MSTATUS(gp)
    slli t0, t0, 64 - 13 /* the upper bit of MPP */
    bltz t0, return_inside

    /* A return to the gate's address, or to the instruction after it, ends a call. */
    csrr t0, mepc
    lla a2, landing
    sub a2, a2, t0
    andi a2, a2, ~4
    snez a2, a2 /* STATUS_DONE or STATUS_RESTARTED */
    ld a3, VIRTUAL_MIP(gp)
    sd zero, VIRTUAL_MIP(gp)
    andi a3, a3, BIT(IRQ_S_SOFTWARE)
