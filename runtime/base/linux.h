/* SPDX-License-Identifier: BSD-2-Clause */
/* The system call interface of riscv64 Linux, on whatever machine the runtime is compiled. */
#ifndef RUNTIME_BASE_LINUX_H
#define RUNTIME_BASE_LINUX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <asm-generic/errno.h>
#include <asm-generic/poll.h>
#include <linux/fcntl.h>
#include <linux/mman.h>
#include <linux/time_types.h>

#define PAGE_SIZE 4096UL

/* Never reaches a program: the call starts again, or gives EINTR, as the handler's flags say. */
#define ERESTART_CALL 512

#define COUNT_OF(array)                (sizeof(array) / sizeof((array)[0]))
#define CONTAINER(pointer, type, name) ((type *)container_or_null(pointer, offsetof(type, name)))
/* For a variable that holds something until its block ends. */
#define SCOPED(release) __attribute__((cleanup(release)))

static inline void *container_or_null(const void *member, size_t offset)
{
    return member ? (char *)member - offset : NULL;
}

static inline uint64_t smaller(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

static inline uint64_t larger(uint64_t left, uint64_t right)
{
    return left > right ? left : right;
}

/* Of a word that is not zero. */
static inline unsigned lowest_bit(uint64_t word)
{
    unsigned index = 0;

    for (unsigned width = 32; width > 0; width /= 2)
        if (!(word >> index & ((1UL << width) - 1)))
            index += width;
    return index;
}

#endif
