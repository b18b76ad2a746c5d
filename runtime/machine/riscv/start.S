/* SPDX-License-Identifier: BSD-2-Clause */
/* The first instructions: map the runtime at its link address and turn translation on. */
#include "runtime/launch.h"
#include "runtime/machine/sv39.h"

#define STACK_SIZE 0x5000

/* The physical address of a symbol in the data. */
.macro physical register, symbol
    lla \register, \symbol
    add \register, \register, s3
.endm

.macro entry_for register, address, bits
    srli \register, \address, 2
    ori \register, \register, \bits
.endm

/* Maps `from` up to `to` through the entries at t2. */
.macro map_pages from, to, bits
    mv t0, \from
1:  entry_for t1, t0, \bits
    sd t1, (t2)
    addi t2, t2, 8
    add t0, t0, t3
    bltu t0, \to, 1b
.endm

    .section .text.header, "ax"
    .global runtime_header
runtime_header:
    j start
    .org 8
    .quad RUNTIME_MAGIC
    .word RUNTIME_VERSION
image_size:
    .word file_end - runtime_header, data_end - data_start, core_end - runtime_header

    /* a1 = base, a5 = end of the image; all of a1 to a7 are kept for machine_start. */
start:
    lla s2, data_start
    sub s3, a5, s2
    physical s4, data_end
    physical t2, leaf_table
    physical s5, middle_table
    physical s6, root_table
    entry_for t0, t2, PTE_VALID
    sd t0, (s5)
    entry_for t0, s5, PTE_VALID
    li t1, 8 * (TABLE_ENTRIES - 1)
    add t1, s6, t1
    sd t0, (t1)
    li t3, LAUNCH_PAGE
    lw s7, image_size
    add s7, s7, a1
    mv s8, t2
    map_pages a1, s7, PTE_PRESENT | PTE_READ | PTE_EXECUTE
    /* The manifest comes next. What was left out of the runtime stays unmapped. */
    mv s7, t0
    sub t2, s2, a1
    srli t2, t2, 12 - 3
    add t2, t2, s8
    map_pages a5, s4, PTE_PRESENT | PTE_READ | PTE_WRITE

    /* The next fetch may fault, which leads to the same place as the jump. */
    ld t0, translated_address
    csrw stvec, t0
    srli t1, s6, 12
    li t2, SATP_SV39
    or t1, t1, t2
    sfence.vma
    csrw satp, t1
    jr t0

    .balign 4
translated:
    lla sp, stack_top
    mv a0, s7
    mv a4, s4
    tail machine_start

    .balign 8
translated_address:
    .quad translated

    .section .bss.boot, "aw", @nobits
    .balign LAUNCH_PAGE
    .space STACK_SIZE
    .global stack_top, root_table
stack_top:
root_table:
    .space LAUNCH_PAGE
middle_table:
    .space LAUNCH_PAGE
leaf_table:
    .space LAUNCH_PAGE
