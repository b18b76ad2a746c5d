/* SPDX-License-Identifier: BSD-2-Clause */
/* The smallest program: a seed for the fuzzer, and for damaged files. */
    .global _start
_start:
    li a7, 93
    ecall

    .data
    .quad 1
    .bss
    .space 0x2000
