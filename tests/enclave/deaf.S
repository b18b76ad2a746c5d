/* SPDX-License-Identifier: BSD-2-Clause */
/* A runtime that has the host start a second processor. Both then spin, and heed no interrupt. */
#include "dorami/sbi.h"
#include "runtime/launch.h"

/* As in runtime/protocol.h. */
#define FIRST_MESSAGE 0x2000
#define HOST_KICK     8

    .option norelax
    .global _start
_start:
    j start
    .org 8
    .quad RUNTIME_MAGIC
    .word RUNTIME_VERSION, end - _start, 0, end - _start
start:
    li s0, FIRST_MESSAGE
    add s0, s0, a6
    li a7, DORAMI_SBI_EXTENSION
    lla a0, second
    mv a1, s0
    li a6, DORAMI_SBI_ADD_THREAD
    ecall
    bnez a0, give_up
    li t0, HOST_KICK
    sd t0, 0(s0)
    li t0, 1 << 1
    sd t0, 8(s0)
    li a6, DORAMI_SBI_CALL_HOST
    ecall
    .balign 4
second:
    j second
give_up:
    li a0, 1
    li a6, DORAMI_SBI_EXIT
    ecall
    .balign 8
end:
