/* SPDX-License-Identifier: BSD-2-Clause */
/* Giving a program the pages that it touches. */
#ifndef RUNTIME_MEMORY_FAULT_H
#define RUNTIME_MEMORY_FAULT_H

#include "runtime/memory/space.h"

enum fault {
    FAULT_NONE,
    FAULT_UNMAPPED,
    FAULT_DENIED,
    FAULT_NO_CONTENT, /* beyond the end of a file, or unreadable */
    FAULT_NO_MEMORY,
};

/* Makes a page accessible for one PROT_ bit, if its region allows that. */
enum fault space_touch(struct space *space, uint64_t address, unsigned access);

#endif
