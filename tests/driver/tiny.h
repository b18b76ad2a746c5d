/* SPDX-License-Identifier: BSD-2-Clause */
/* An enclave of a few instructions, driven through /dev/dorami with no runtime and no library. */
#ifndef TESTS_DRIVER_TINY_H
#define TESTS_DRIVER_TINY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <dorami/ioctl.h>
#include <dorami/sbi.h>

#define PAGE 4096UL
#define MIB  (1UL << 20)

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __FILE__, __LINE__))
_Noreturn void fail(const char *condition, const char *file, int line);

enum tiny_command {
    TINY_ADD,  /* adds the value to a private sum, returns the sum in its place, calls the host */
    TINY_EXIT, /* with that sum */
    TINY_SPIN, /* until the command changes */
    TINY_FAULT
};

struct tiny_shared {
    uint64_t command;
    uint64_t value;
};

struct tiny {
    int file;
    volatile struct tiny_shared *shared;
};

int device_open(void);
struct dorami_ioctl_info device_info(void);
bool pool_is_empty(void);
/* In KiB: what the kernel has free, on its per-hart lists too. */
long free_memory(void);

/* The image is the code, padded with zeros. */
struct dorami_ioctl_create tiny_request(size_t image_size, size_t memory_size);
struct tiny tiny_create(size_t image_size, size_t memory_size);
void tiny_close(struct tiny tiny);
/* Gives 0 or an errno value. */
int tiny_run(struct tiny tiny, enum tiny_command command, struct dorami_ioctl_run *result);
uint64_t tiny_add(struct tiny tiny, uint64_t value);

/* Whether the monitor still has each of its ids and each page of the pool to give. */
void require_whole_pool(void);

#endif
