/* SPDX-License-Identifier: BSD-2-Clause */
/* A Keystone enclave that serves commands.h, with an edge call after each command. */
#include "tests/keystone/commands.h"

#define WORD(index) (8 * (index))(s0)
#define USER_ECALL  8
#define SSTATUS_SPP 0x100

    .section .rodata
    .option norelax
    .globl enclave_code, enclave_code_end
    .balign 4
enclave_code:
    mv s0, a6
    add s1, a1, a2
    .irp n, 1, 2, 3, 4, 5, 6, 7
    sd a\n, WORD(AT_ENTRY + \n - 1)
    .endr
    lla t0, trap
    csrw stvec, t0
next:
    ld t0, WORD(AT_COMMAND)
    ld a1, WORD(AT_VALUE)
    .macro on command, label
    li t1, \command
    beq t0, t1, \label
    .endm
    on COMMAND_PEEK, peek
    on COMMAND_CALL, make_call
    on COMMAND_SPIN, next
    lla t2, count
    on COMMAND_COUNT, enter_user
    lla t2, crash
    on COMMAND_CRASH, enter_user
    addi s2, s0, 8 * AT_WORDS
    lla ra, answer
    on COMMAND_PRINT, print
    ld t0, -8(s1)
    add a1, a1, t0
    sd a1, -8(s1)
answer:
    sd a1, WORD(AT_VALUE)
    li a0, 1
    li a6, CALL_STOP
    li a7, KEYSTONE_EXTENSION
    ecall
    j next

peek:
    ld a1, (a1)
    j answer

make_call:
    mv a6, a1
    li a7, KEYSTONE_EXTENSION
    .irp n, 0, 1, 2
    ld a\n, WORD(AT_WORDS + \n)
    .endr
    ecall
    j answer

enter_user:
    csrw sepc, t2
    li t0, SSTATUS_SPP
    csrc sstatus, t0
    sret
count:
    .irp n, 0, 1, 2
    csrr t0, 0xC00 + \n
    sd t0, WORD(AT_WORDS + \n)
    .endr
    ecall
crash:
    unimp

print:
    lbu a0, (s2)
    beqz a0, 1f
    li a7, 1
    ecall
    addi s2, s2, 1
    j print
1:  ret

    .balign 4
trap:
    csrr t0, scause
    on USER_ECALL, answer
    lla s2, last_words
    jal print
    li a7, 1111
    ecall
    sret

last_words:
    .asciz "[runtime] the test's application crashed\r\n"
enclave_code_end:

    .section .note.GNU-stack, "", @progbits
