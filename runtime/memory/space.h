/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The program's address space. Memory is taken when it is mapped, so that running out is an
 * ENOMEM; only the stack and MAP_NORESERVE mappings take theirs when touched.
 */
#ifndef RUNTIME_MEMORY_SPACE_H
#define RUNTIME_MEMORY_SPACE_H

#include "runtime/memory/pages.h"
#include "runtime/memory/regions.h"

#define SIGNAL_RETURN_PAGE (USER_END - LAUNCH_PAGE)
#define STACK_TOP          (SIGNAL_RETURN_PAGE - LAUNCH_PAGE)
#define STACK_SIZE         (8UL << 20)
/* Far enough below the stack that an overflow faults. */
#define MAPPINGS_TOP (USER_END - (1UL << 30))

/* Replaces whatever is there with zeroed memory. False, with no change, if memory is short. */
bool space_map(uint64_t start, uint64_t end, unsigned traits);

/* Serves a page fault. False if the access is forbidden or memory has run out. */
bool space_touch(uint64_t address, unsigned access);

void space_set_heap(uint64_t start);

long space_system_call(uint64_t number, const uint64_t *a);

#endif
