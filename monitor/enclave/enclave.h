/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * An enclave's life, the same for Keystone's and for those in the pool:
 *
 *   FREE -> LOADING -> CLEARING -> FRESH -> STOPPED -> EXITED -> DYING -> FREE
 *
 * A hart works on an enclave only after claiming it, which makes it BUSY, and then releases it
 * into its next state. Long work goes in steps, with a release after each. The exception is a
 * pool enclave that runs: it stays FRESH, and counts the harts that are in it. See threads.h.
 */
#ifndef MONITOR_ENCLAVE_ENCLAVE_H
#define MONITOR_ENCLAVE_ENCLAVE_H

#include "monitor/enclave/supervisor.h"
#include "monitor/lock.h"
#include "monitor/units.h"

enum enclave_state {
    ENCLAVE_FREE = 0,
    ENCLAVE_BUSY = 1 << 0,
    ENCLAVE_LOADING = 1 << 1,
    ENCLAVE_CLEARING = 1 << 2,
    ENCLAVE_FRESH = 1 << 3,
    ENCLAVE_STOPPED = 1 << 4,
    ENCLAVE_EXITED = 1 << 5,
    ENCLAVE_DYING = 1 << 6,
    ENCLAVE_RUNNER = 1 << 8, /* added for each hart that runs one of its contexts */
};

/* Where it lies: behind PMP entries of its own, or in the pool. */
enum enclave_kind {
    KEYSTONE_ENCLAVE,
    POOL_ENCLAVE
};

/* One thread. Keystone's lie in the monitor's data; those of a pool enclave follow its memory. */
struct context {
    uint64_t registers[REGISTERS];
    uint64_t monitor_sp;
    struct supervisor supervisor;
    const struct hart *last_hart;
    _Atomic unsigned is_running;

    /* Of the whole enclave, and kept in its first context only. */
    _Atomic unsigned takes_interrupts;
    _Atomic unsigned last_context;
    struct lock adding;
    uint64_t pmp_addresses[ENCLAVE_ENTRIES];
    uint64_t flags;
    uint64_t shared_cleared;
    struct sha3 hash;
    uint8_t measurement[SHA3_SIZE];

    struct units units;
};

_Static_assert(offsetof(struct context, monitor_sp) == CONTEXT_MONITOR_SP, "see offsets.h");
_Static_assert(sizeof(struct context) <= DORAMI_CONTROL_SIZE, "a context fits its control block");

/* The next boot reads its state and footprint, whichever release wrote them. Do not move them. */
struct enclave {
    _Atomic uint64_t state;
    uint8_t claimed_from;
    bool speaks_keystone; /* all of KEYSTONE_ENCLAVE do, and some in the pool */
    uint16_t id;
    uint16_t kind;
    uint16_t more_contexts; /* that it has room for, after the first */
    struct range memory;
    struct range shared;
    uint64_t progress; /* how much of the memory is loaded, cleared or wiped */
    struct context *context;
};

/* Its memory, and its contexts if they lie beside it. */
static inline struct range enclave_footprint(const struct enclave *enclave)
{
    uint64_t contexts = enclave->kind == POOL_ENCLAVE ? 1 + enclave->more_contexts : 0;

    return (struct range){enclave->memory.base,
                          enclave->memory.size + contexts * DORAMI_CONTROL_SIZE};
}

/* Empties a context, and makes it start at `pc` in supervisor mode. */
void context_begin(struct context *context, uint64_t pc);

/*
 * Starts the measurement with `header`, gives the enclave its first registers, and releases it.
 * Keystone's header is three sizes; any other is that of dorami/sbi.h. Gives the id.
 */
unsigned enclave_begin(struct enclave *enclave, const uint64_t *header);

/* Measures the next `size` bytes of the enclave's memory, which the caller has bounded. */
void enclave_measure(struct enclave *enclave, uint64_t size);

/* One step of ending the measurement and zeroing the rest. Releases it; true after the last. */
bool enclave_clear_step(struct enclave *enclave);

/* One step of wiping. Releases the enclave; true if it is gone. */
bool enclave_destroy_step(struct hart *hart, struct enclave *enclave);

#endif
