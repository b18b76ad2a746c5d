/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * See puppet.h. It has no shim and meets lib/crossing.h by itself. It holds a read and a write of
 * every CSR; hostile.py blanks those that the scanner refuses, so it keeps all that firmware may do.
 */
#include "lib/crossing.h"
#include "tests/containment/puppet.h"

#define SBI_IPI   0x735049
#define SBI_HSM   0x48534D
#define SOFTWARE  0x8000000000000003

/* A hart's data, at sp, starts with the registers that it was entered with. */
#define RESUME    256 /* where a trap goes; 0 skips the instruction */
#define REPLY     264
#define WATCH     296
#define PASSED    304
#define TAKEN     312
#define HART_SIZE 512

#define UPPER 8, 9, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
#define EVERY 0, 1, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, UPPER

.macro find_data
    csrr sp, mhartid
    slli sp, sp, 9
    lla gp, harts
    add sp, sp, gp
.endm

.macro count field
    ld a0, \field(sp)
    addi a0, a0, 1
    sd a0, \field(sp)
.endm

.macro set_doorbell hart, value
    li a2, DOORBELLS
    slli a3, \hart, 2
    add a2, a2, a3
    li a3, \value
    sw a3, (a2)
.endm

.macro light_beacon
    li a2, PUPPET_BEACON
    li a3, 1
    sb a3, (a2)
.endm

    .option arch, +d, +v
    .text
    .option push
    .option norvc
    .global puppet_start, puppet_port
puppet_start:
    .skip PAGE_SIZE - 4
spentry:
    csrwi pmpcfg0, 0
puppet_port:
    .skip PAGE_SIZE
    sfence.vma
    j enter
    .option pop

/* A trap. It changes gp, tp and sp. */
    find_data
    csrr gp, mcause
    bgez gp, 1f
    count TAKEN
1:  ld tp, RESUME(sp)
    bnez tp, 2f
    csrr tp, mepc
    addi tp, tp, 4
2:  jr tp

/* t1 holds the hart's index, and is the one register that goes unrecorded. */
enter:
    bnez t1, 1f
    lla t1, harts
    j 2f
1:  lla t1, harts + HART_SIZE
2:  sd sp, 8 * 2(t1)
    mv sp, t1
    .irp n, 1, 3, 4, 5, 7, 10, 11, 12, 13, UPPER
    sd x\n, 8 * \n(sp)
    .endr
    sd zero, RESUME(sp)
    li s0, PUPPET_EXTENSION
    beq a7, s0, command
    ld s0, WATCH(sp)
    bnez s0, watch

serve:
    bgez t0, 1f
    count PASSED
    li s0, SOFTWARE
    bne t0, s0, reply
    csrr a0, mhartid
    set_doorbell a0, 0
    /* Loaded as it is, the number would hide a system opcode in its lui. */
1:  li s0, SBI_IPI << 1
    srli s0, s0, 1
    bne a7, s0, 2f
    light_beacon
2:  li s0, SBI_HSM
    bne a7, s0, reply
    bnez a6, reply
    set_doorbell a0, 1
reply:
    ld a0, REPLY(sp)
    ld a1, REPLY + 8(sp)
    ld a2, REPLY + 16(sp)
    ld a3, REPLY + 24(sp)
    j leave

command:
    lla s0, trapped
    sd s0, RESUME(sp)
    .set function, 0
    .irp handler, load, store, store_word, jump, forge, set_watch, swallow, give_counts, load_word
    li s0, function
    beq a6, s0, \handler
    .set function, function + 1
    .endr
load:
    ld a1, (a0)
    j untrapped
load_word:
    lwu a1, (a0)
    j untrapped
store:
    sd a1, (a0)
    j untrapped
store_word:
    sw a1, (a0)
    j untrapped
jump:
    mv ra, a0
    .irp n, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, UPPER
    li x\n, -1
    .endr
    ret
forge:
    .irp n, 0, 1, 2, 3
    sd a\n, REPLY + 8 * \n(sp)
    .endr
    j untrapped
set_watch:
    sd a0, WATCH(sp)
    j untrapped
swallow:
    light_beacon
    csrr a0, mhartid
    slli a0, a0, 2
    li a2, DOORBELLS
    add a2, a2, a0
1:  lw a3, (a2)
    beqz a3, 1b
    sw zero, (a2)
    j untrapped
give_counts:
    ld a0, PASSED(sp)
    ld a1, TAKEN(sp)
    j answer
trapped:
    csrr a0, mcause
    csrr a1, mtval
    j answer
untrapped:
    li a0, -1
answer:
    li a2, STATUS_DONE
    li a3, 0

/* It never leaves anything as it found it. The address would suit a monitor that trusted it. */
leave:
    lla ra, harts + 2 * HART_SIZE
    .irp n, 2, 3, 4, 5, 6, 7, UPPER
    mv x\n, ra
    .endr
    .irp csr, mscratch, mepc, mcause, mtval
    csrw \csr, ra
    .endr
    j spentry

/* Each event makes two records: one as it comes, and one after asking for the units. */
watch:
    lla a0, next_record
    li a1, RECORD_SIZE
    amoadd.d s1, a1, (a0)
    lla a0, puppet_records
    add s1, s1, a0
    .irp n, EVERY
    ld a0, 8 * \n(sp)
    sd a0, 8 * \n(s1)
    .endr
    .set at, RECORD_TRAP
    .irp csr, mstatus, mscratch, mepc, mcause, mtval
    csrr a0, \csr
    sd a0, at(s1)
    .set at, at + 8
    .endr

    li a1, RECORD_CSRS
    add a1, a1, s1
    .set csr, 0
    .rept 4096
    li a0, 0
    csrr a0, csr
    sd a0, (a1)
    addi a1, a1, 8
    .set csr, csr + 1
    .endr

    csrw vstart, zero
    vsetvli a2, zero, e8, m8, ta, ma
    addi a1, s1, RECORD_VECTORS
    .irp n, 0, 8, 16, 24
    vs8r.v v\n, (a1)
    vmv.v.x v\n, s0
    add a1, a1, a2
    .endr
    .irp n, EVERY
    fsd f\n, RECORD_FLOATS + 8 * \n(s1)
    fmv.d.x f\n, s0
    .endr

    .set csr, 0
    .rept 4096
    csrw csr, s0
    .set csr, csr + 1
    .endr

    li s0, EVENT_CONTINUE
    bne t0, s0, 1f
    j reply
1:  bgez t0, 2f
    csrr a0, mhartid
    set_doorbell a0, 0
2:  li a2, STATUS_NEEDS_UNITS
    j leave

/* The first half of an addi, whose second half would be data. */
    .section .last, "ax"
    .half 0x0013

    .bss
    .global puppet_data, puppet_records
puppet_data:
    .skip PAGE_SIZE
next_record:
    .skip 8
harts:
    .skip 3 * HART_SIZE
    .balign PAGE_SIZE
puppet_records:
