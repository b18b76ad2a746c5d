/* SPDX-License-Identifier: BSD-2-Clause */
/* All the state that supervisor mode can reach, found by trying every CSR. For enclaves too. */
#ifndef TESTS_CONTAINMENT_STATE_H
#define TESTS_CONTAINMENT_STATE_H

#include "tests/containment/scene.h"

#define STATE_CSRS_MAX 96

/* hostile.py reads this layout. */
struct snapshot {
    uint64_t registers[32];
    uint64_t floats[32];
    uint64_t vectors[128];
    struct {
        uint64_t number;
        uint64_t value;
    } csrs[STATE_CSRS_MAX];
};

/* Comes first. Its traps change sepc, scause and stval. */
void state_discover(void);

/* Writes values made from `seed` wherever it can. No trap may follow until state_rest. */
void state_fill(uint64_t seed);
void state_rest(void);

/* Takes all but the integer registers, which it leaves as they are. */
void state_take(struct snapshot *snapshot);

/* Makes a call with `seed` in each register that it does not need. Takes the state around it. */
void state_call(struct snapshot *before, struct snapshot *after, uint64_t seed, uint64_t extension,
                uint64_t function, uint64_t first, uint64_t second);

/* Puts `seed` in every other integer register, sets *running, and loops. */
_Noreturn void spin_with(uint64_t *running, uint64_t seed);

void state_report(const char *name, const struct snapshot *snapshot);

#endif
