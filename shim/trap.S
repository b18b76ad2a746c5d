/* SPDX-License-Identifier: BSD-2-Clause */
/* The firmware's own traps: they go to its handler, unless they show that it has crashed. */
#include "shim/frame.inc"

#define MSTATUS_MIE  BIT(3)
#define MSTATUS_MPIE BIT(7)

/* Firmware may probe many addresses in one call. Traps that repeat one use the budget up sooner. */
#define TRAP_BUDGET 0x1000000
#define REPEAT_COST 0x100

#define ALL_BUT_GP 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, \
    24, 25, 26, 27, 28, 29, 30, 31

    .text
    .global trap, continue, crash, return_inside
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
    csrr t0, mcause
    addi t0, t0, -CAUSE_ILLEGAL_INSTRUCTION
    beqz t0, name_instruction
record:
    lbu t0, SHIM_IN_TRAP(gp)
    bnez t0, 1f
    .set at, SHIM_FIRST_TRAP
    .irp csr, mcause, mepc, mtval
    csrr t0, \csr
    sd t0, at(gp)
    .set at, at + 8
    .endr
    li t0, 1
    sb t0, SHIM_IN_TRAP(gp)
1:  csrr t0, mtval
    ld t1, SHIM_LAST_VALUE(gp)
    sd t0, SHIM_LAST_VALUE(gp)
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

/* Puts the instruction in mtval as its vendor wrote it. A hart may have left zero there. */
name_instruction:
    sd a0, SHIM_SAVED(gp)
    csrr a0, mepc
    lhu t0, (a0)
    not t1, t0
    andi t1, t1, 3
    bnez t1, 2f
    lhu a0, 2(a0)
    li t1, ABSENT_MARK
    beq t0, t1, 1f
    slli a0, a0, 16
    or t0, t0, a0
    j 2f
1:  lla t0, landing
    slli a0, a0, ABSENT_SHIFT
    add a0, a0, t0
    li t0, 0
    .irp at, 7, 5, 3, 1
    lbu t1, \at(a0)
    slli t0, t0, 8
    or t0, t0, t1
    .endr
2:  csrw mtval, t0
    ld a0, SHIM_SAVED(gp)
    j record

/* Also reached from a wfi in a trap's handler, which is how firmware gives up. */
crash:
    csrr gp, mscratch
    ld a0, SHIM_FIRST_TRAP(gp)
    ld a1, SHIM_FIRST_TRAP + 8(gp)
    ld a3, SHIM_FIRST_TRAP + 16(gp)
    li a2, STATUS_CRASHED
    j leave

/* An mret to machine mode. */
return_inside:
    sd t1, SHIM_SPILL + 8(gp)
    sb zero, SHIM_IN_TRAP(gp)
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
