/* SPDX-License-Identifier: BSD-2-Clause */
/* The system call interface of riscv64 Linux, on whatever machine the runtime is compiled. */
#ifndef RUNTIME_LINUX_H
#define RUNTIME_LINUX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define __ARCH_WANT_NEW_STAT
#define __ARCH_WANT_SET_GET_RLIMIT
#include <asm-generic/errno.h>
#include <asm-generic/mman.h>
#include <asm-generic/unistd.h>
#include <linux/fcntl.h>
#include <linux/time_types.h>

#define NR_RISCV_HWPROBE      258
#define NR_RISCV_FLUSH_ICACHE 259

/*
 * Each subsystem has a function that serves its system calls, given a0 to a5. It gives the
 * call's result, negative for an errno, or NOT_SERVED.
 */
#define NOT_SERVED INT64_MIN

static inline uint64_t smaller(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

#endif
