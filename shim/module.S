/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls a module's C function, one hart at a time. Any trap ends the module. */
#include "shim/frame.inc"

/* At the top of the data, above the stack: a lock, then these. */
#define RELOCATED 4
#define CRASHED   8
#define STATE_SIZE 16

#define RELOCATION_SIZE 24

.macro find_state
    table_address s0, t0, SHIM_DATA
    li t0, MODULE_SHIM_DATA_SIZE - STATE_SIZE
    add s0, s0, t0
.endm

    frame enter, crash, crash, crash, crash

    .text
enter:
    find_state
1:  li t0, 1
    amoswap.w.aq t0, t0, (s0)
    bnez t0, 1b
    lw t0, CRASHED(s0)
    bnez t0, crash
    lw t0, RELOCATED(s0)
    bnez t0, 3f

    /* The adapter admits only R_RISCV_RELATIVE. */
    table_address s1, t0, SHIM_LIST_BASE
    table_address s2, t0, SHIM_LIST
    table_address s3, t0, SHIM_LIST_END
2:  bgeu s2, s3, 3f
    ld t0, 0(s2)
    ld t1, 16(s2)
    add t0, t0, s1
    add t1, t1, s1
    sd t1, (t0)
    addi s2, s2, RELOCATION_SIZE
    j 2b

3:  li t0, 1
    sw t0, RELOCATED(s0)
    mv sp, s0
    table_address t1, t0, SHIM_ENTRY
    jalr t1
    li a2, STATUS_DONE
    j unlock

crash:
    find_state
    li a2, STATUS_CRASHED
    sw a2, CRASHED(s0)
    csrr a0, mcause
    csrr a1, mepc
    csrr a3, mtval
unlock:
    amoswap.w.rl zero, zero, (s0)
    j leave
