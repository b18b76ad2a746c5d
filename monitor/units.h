/* SPDX-License-Identifier: BSD-2-Clause */
/* The state of the float and vector units. */
#ifndef MONITOR_UNITS_H
#define MONITOR_UNITS_H

#include "monitor/hart.h"

#define VECTOR_BYTES_MAX 128

struct units {
    uint64_t floats[32];
    uint64_t fcsr;
    uint64_t vstart;
    uint64_t vcsr;
    uint64_t vl;
    uint64_t vtype;
    uint8_t vectors[32 * VECTOR_BYTES_MAX];
};

_Static_assert(offsetof(struct units, fcsr) == UNITS_FCSR, "see offsets.h");
_Static_assert(offsetof(struct units, vtype) == UNITS_VTYPE, "see offsets.h");
_Static_assert(offsetof(struct units, vectors) == UNITS_VECTOR, "see offsets.h");

extern struct units host_units[HARTS_MAX];
/* All zero. */
extern struct units empty_units;

/* Saves the units to `old` and loads `next`. Turns them on, and gives mstatus as it was before. */
uint64_t units_switch(struct units *old, const struct units *next);

#endif
