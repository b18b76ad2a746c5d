/* SPDX-License-Identifier: BSD-2-Clause */
/* Read before every source of theorems 3 and 5. It makes the monitor's tables short. */
#ifndef TESTS_PROOFS_SMALL_H
#define TESTS_PROOFS_SMALL_H

#include <dorami/sbi.h>

#include "lib/layout.h"
#include "monitor/offsets.h"

#undef HARTS_MAX
#undef COMPARTMENTS_MAX
#undef RAM_RANGES_MAX
#undef DORAMI_POOL_ENCLAVES
#define HARTS_MAX            3
#define COMPARTMENTS_MAX     2
#define RAM_RANGES_MAX       2
#define DORAMI_POOL_ENCLAVES (1 + 1)

/* Here C runs on the checker's stack. */
#undef HART_STACK_SIZE
#undef HART_SLOT_SIZE
#define HART_STACK_SIZE 0x10
#define HART_SLOT_SIZE  0x260

#include "monitor/host_view.h"

#undef KEYSTONE_ENCLAVES
#define KEYSTONE_ENCLAVES 2

/* Only assembly looks inside these, and theorem 4 covers that. */
#define MONITOR_UNITS_H

struct units {
    uint8_t vectors[8];
};

extern struct units host_units[HARTS_MAX];
extern struct units empty_units;

uint64_t units_switch(struct units *old, const struct units *next);

#endif
