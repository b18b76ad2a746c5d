/* SPDX-License-Identifier: BSD-2-Clause */
/* The first hart with supervisor mode runs loader_main. The others wait, then go where it says. */
#include "monitor/registers.inc"

#define LOADER_STACK_SIZE 0x2000
#define ALL_NAPOT 0x1818181818181818

function loader_entry
    /* This also ends landing pads and pointer masking. A hart that has no mseccfg traps past it. */
    lla t0, 2f
    csrrw s4, mtvec, t0
    csrwi mseccfg, MSECCFG_RLB
    csrr t0, mseccfg
    andi t0, t0, MSECCFG_RLB | MSECCFG_MML
    beqz t0, 1f
    andi t0, t0, MSECCFG_MML
    bnez t0, 2f

    /*
     * With MMWP set, machine mode reaches only what some rule matches. Each of these steps adds to
     * that, whatever entry 0 was, until it is an unlocked rule for everything.
     */
    li t0, 0x80
    csrc pmpcfg0, t0
    csrsi pmpcfg0, 0x08
    li t0, -1
    csrw pmpaddr0, t0
    csrwi pmpcfg0, 0x18
    j 2f

    /* See reset.c. */
1:  li t1, ALL_NAPOT
    csrs pmpcfg0, t1
    csrs pmpcfg2, t1
    sw t1, loader_found_locks, t0
    .balign 4
2:  csrw mtvec, s4
    li t0, MSTATUS_PLAIN
    csrw mstatus, t0

    mv s1, a1
    mv s2, a2
    lla s3, destination
    lla t0, loader_arrivals
    li t1, 1
    amoadd.w.aqrl zero, t1, (t0)
    csrr t2, misa
    slli t0, t2, 63 - 18 /* S; a misa of zero tells nothing */
    beqz t2, 3f
    bgez t0, 1f
3:  lla t0, boot_is_claimed
    amoswap.w.aqrl t1, t1, (t0)
    bnez t1, 1f

    lla sp, stack_top
    lla t0, loader_vector
    csrw mtvec, t0
    call loader_main
    csrw mtvec, s4
    amoswap.d.aqrl zero, a0, (s3)

1:  ld t0, (s3)
    beqz t0, 1b
    fence
    fence.i
    csrr a0, mhartid
    mv a1, s1
    mv a2, s2
    jr t0

/* A core that is not in the table has no supervisor mode, and stays in the monitor's code. */
function loader_find_hart
    find_hart a0, 2f
    mv sp, a0
    /* After a reset they may be an enclave's, and C would leave them on the stack. */
    .irp n, PRESERVED
    li x\n, 0
    .endr
    lla t0, loader_vector
    csrw mtvec, t0
    tail loader_start_hart
2:  tail hart_park

function loader_vector
    tail log_trap

function probe_vector
    csrr t1, mepc
    addi t1, t1, 4
    csrw mepc, t1
    li t1, 0
    mret

    .section .bss.entry, "aw", @nobits
    .balign 16
    .skip LOADER_STACK_SIZE
stack_top:
destination:
    .skip 8
    .global loader_arrivals, loader_found_locks
loader_arrivals:
    .skip 4
boot_is_claimed:
    .skip 4
loader_found_locks:
    .skip 4
