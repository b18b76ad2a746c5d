/* SPDX-License-Identifier: BSD-2-Clause */
/* The gate and the sally port. lib/crossing.h has the layout and the registers. */
#include "lib/crossing.h"
#include "monitor/registers.inc"

/* void crossing_enter(uint64_t message[8], event, struct hart *, port, pmpcfg0, hart index) */
function crossing_enter
    addi sp, sp, -FRAME_SIZE
    each sd, sp, 1, 10, PRESERVED
    sd sp, HART_MONITOR_SP(a2)

    li t0, CROSSING_VECTOR
    add t0, t0, a3
    csrw mtvec, t0
    addi ra, t0, CROSSING_GATE - CROSSING_VECTOR
    mv t0, a1
    mv t1, a5
    mv t6, a4
    .irp n, 7, 6, 5, 4, 3, 2, 1, 0
    ld a\n, 8 * \n(a0)
    .endr

    /* Nothing of the caller may be left where the scanner lets a compartment look. */
    .irp csr, mscratch, mepc, mcause, mtval
    csrw \csr, zero
    .endr
    .irp n, 2, 7, 28, 29, 30, PRESERVED
    li x\n, 0
    .endr
    ret

/* The sally port's one destination. Any register and mscratch may hold anything. */
function crossing_return
    find_hart t2
    csrw mscratch, t2
    ld sp, HART_MONITOR_SP(t2)
    ld t0, 8 * 10(sp)
    .irp n, 0, 1, 2, 3
    sd a\n, 8 * \n(t0)
    .endr
    each ld, sp, 1, PRESERVED
    addi sp, sp, FRAME_SIZE
    ret

/* The loader copies the sally port and the gate to each compartment's port page. */
    .section .rodata.port, "a"
    .option norelax
    .option norvc
    .balign 8
    .global port_template, port_constants, port_gate
port_template:
    /* The SPEntry has closed the compartment and uncovered this page. The monitor is closed. */
    li t0, MSTATUS_PLAIN
    csrw mstatus, t0
    /* Interrupts are off and loads mean what they say. Traps still go to the closed vector. */
    lla t0, port_constants
    ld t1, 0(t0)
    csrw mtvec, t1
    ld t1, 8(t0)
    ld t2, 16(t0)
    csrw pmpcfg0, t1
    sfence.vma
    jr t2

    .org port_template + 64
port_constants:
    .dword 0, 0, 0 /* the monitor's mtvec, its pmpcfg0, crossing_return */

    /* The gate closes the monitor and this page and opens the compartment; the pc runs on. */
port_gate:
    csrw pmpcfg0, t6
