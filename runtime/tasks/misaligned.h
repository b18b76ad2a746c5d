/* SPDX-License-Identifier: BSD-2-Clause */
/* Loads and stores that the core traps because they are misaligned. */
#ifndef RUNTIME_TASKS_MISALIGNED_H
#define RUNTIME_TASKS_MISALIGNED_H

#include "runtime/machine/machine.h"

/* The registers of a stopped program, and its memory. */
struct misaligned_access {
    uint64_t *x;
    struct floats *floats;
    struct vectors *vectors; /* NULL if it has none */
    size_t vector_size;
    /* Moves all the bytes, or gives false. */
    bool (*move)(struct misaligned_access *access, void *bytes, uint64_t address, size_t size,
                 bool stores);
};

enum misaligned_outcome {
    MISALIGNED_DONE,    /* the pc is past the instruction */
    MISALIGNED_FAULTED, /* `move` failed; the instruction can be tried again */
    MISALIGNED_REFUSED, /* an atomic, or no load or store */
};

/* A compressed instruction is in the lower half. */
enum misaligned_outcome misaligned_emulate(struct misaligned_access *access, uint32_t instruction);

#endif
