/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The memory of whoever made the current call, reached with that caller's own rights: its PMP
 * view and, for a virtual address, its page tables. Each function gives false on a fault.
 */
#ifndef MONITOR_CALLER_H
#define MONITOR_CALLER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum addressing {
    VIRTUAL,
    PHYSICAL
};

bool caller_read(void *to, uint64_t from, size_t size, enum addressing addressing);
bool caller_write(uint64_t to, const void *from, size_t size, enum addressing addressing);

#endif
