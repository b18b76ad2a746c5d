/* SPDX-License-Identifier: BSD-2-Clause */
/* Entries, traps and calls with exact registers. tp holds the hart's id. */
#define HARTS       8
#define STACK_SHIFT 14

#define ALL_BUT_A0 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, \
    24, 25, 26, 27, 28, 29, 30, 31
#define KEPT        1, 3, 4, 8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
#define TEMPORARIES 1, 5, 6, 7, 10, 11, 12, 13, 14, 15, 16, 17, 28, 29, 30, 31

.macro each operation, base, numbers:vararg
    .irp n, \numbers
    \operation x\n, 8 * \n(\base)
    .endr
.endm

.macro become_hart id
    mv tp, \id
    addi t0, tp, 1
    slli t0, t0, STACK_SHIFT
    lla sp, stacks
    add sp, sp, t0
    lla t0, trap_vector
    csrw stvec, t0
.endm

/* Where this hart keeps the stack pointer of its innermost attempt. */
.macro find_catcher to, scratch
    lla \to, catchers
    slli \scratch, tp, 3
    add \to, \to, \scratch
.endm

    .section .text.start, "ax"
    .global payload_start
payload_start:
    csrrw a0, sscratch, a0
    lla a0, entry_registers
    each sd, a0, ALL_BUT_A0
    csrrw t0, sscratch, zero
    sd t0, 8 * 10(a0)
    mv a0, t0
    ld t0, enclave_entry
    beqz t0, 1f
    become_hart zero
    tail enclave_start

    /* A reset keeps RAM. */
1:  lla t0, bss_start
    lla t1, bss_end
2:  sd zero, (t0)
    addi t0, t0, 8
    bltu t0, t1, 2b
    become_hart a0
    call payload_main
    tail power_off

    .text
    .balign 4
    .global hart_entry
hart_entry:
    become_hart a0
    mv a0, a1
    tail hart_run

/* void catch_trap(struct trap *, code, first, second) */
    .global catch_trap
catch_trap:
    addi sp, sp, -256
    each sd, sp, KEPT, 10
    find_catcher t0, t1
    ld t1, (t0)
    sd t1, (sp)
    sd sp, (t0)
    mv t0, a1
    mv a0, a2
    mv a1, a3
    jalr t0
    mv a1, a0
    li a0, -1
    li a2, 0
caught:
    find_catcher t0, t1
    ld sp, (t0)
    ld t1, (sp)
    sd t1, (t0)
    ld t0, 8 * 10(sp)
    sd a0, 0(t0)
    sd a1, 8(t0)
    sd a2, 16(t0)
    each ld, sp, KEPT
    addi sp, sp, 256
    ret

    .balign 4
trap_vector:
    addi sp, sp, -256
    each sd, sp, TEMPORARIES
    csrr a0, scause
    bgez a0, 1f
    call take_interrupt
    each ld, sp, TEMPORARIES
    addi sp, sp, 256
    sret

1:  csrr a1, stval
    csrr a2, sepc
    find_catcher t0, t1
    ld t0, (t0)
    bnez t0, 2f
    tail fatal_trap
    /* Back to plain supervisor mode, with interrupts as they were. */
2:  li t0, 1 << 5
    csrrc t0, sstatus, t0
    srli t0, t0, 4
    andi t0, t0, 2
    csrs sstatus, t0
    j caught

    .global ecall_with
ecall_with:
    addi sp, sp, -256
    each sd, sp, KEPT, 10
    csrw sscratch, sp
    each ld, a0, ALL_BUT_A0, 10
    ecall
    csrrw sp, sscratch, sp
    sd a0, (sp)
    ld a0, 8 * 10(sp)
    each sd, a0, ALL_BUT_A0
    csrr t0, sscratch
    sd t0, 8 * 2(a0)
    ld t0, (sp)
    sd t0, 8 * 10(a0)
    each ld, sp, KEPT
    addi sp, sp, 256
    ret

    .data
    .balign 8
    .global entry_registers, enclave_entry
entry_registers:
    .skip 8 * 32
/* In an enclave's copy, its program's distance from payload_start. */
enclave_entry:
    .dword 0

    .bss
    .balign 16
stacks:
    .skip HARTS << STACK_SHIFT
catchers:
    .skip 8 * HARTS
