/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * An enclave's life, the same for Keystone's and for those in the pool:
 *
 *   FREE -> LOADING -> CLEARING -> FRESH -> STOPPED -> EXITED -> DYING -> FREE
 *
 * A hart works on an enclave only after claiming it, which makes it BUSY, and then releases it
 * into its next state. Long work goes in steps, with a release after each.
 */
#ifndef MONITOR_ENCLAVE_ENCLAVE_H
#define MONITOR_ENCLAVE_ENCLAVE_H

#include "monitor/enclave/supervisor.h"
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
};

enum enclave_kind {
    KEYSTONE_ENCLAVE,
    POOL_ENCLAVE
};

/* Keystone's lie in the monitor's data; that of a pool enclave follows its memory. */
struct context {
    uint64_t registers[REGISTERS];
    uint64_t monitor_sp;
    struct supervisor supervisor;
    uint64_t pmp_addresses[ENCLAVE_ENTRIES];
    const struct hart *last_hart;
    uint64_t flags;
    uint64_t shared_cleared;
    struct sha3 hash;
    uint8_t measurement[SHA3_SIZE];
    struct units units;
};

_Static_assert(offsetof(struct context, monitor_sp) == CONTEXT_MONITOR_SP, "see offsets.h");
_Static_assert(sizeof(struct context) <= DORAMI_CONTROL_SIZE, "a context fits its control block");

struct enclave {
    _Atomic uint64_t state;
    uint16_t claimed_from;
    uint16_t id;
    enum enclave_kind kind;
    struct range memory;
    struct range shared;
    uint64_t progress; /* how much of the memory is loaded, cleared or wiped */
    struct context *context;
};

/* Its memory, and its context if that lies beside it. */
static inline struct range enclave_footprint(enum enclave_kind kind, struct range memory)
{
    return (struct range){memory.base,
                          memory.size + (kind == POOL_ENCLAVE ? DORAMI_CONTROL_SIZE : 0)};
}

/* Starts the measurement with `header`, and gives the enclave its first registers. */
void enclave_begin(struct enclave *enclave, const uint64_t *header, size_t header_size);

/* Measures the next `size` bytes of the enclave's memory, which the caller has bounded. */
void enclave_measure(struct enclave *enclave, uint64_t size);

/* One step of ending the measurement and zeroing the rest of the memory. True after the last. */
bool enclave_clear_step(struct enclave *enclave);

/* One step of wiping. Releases the enclave; true if it is gone. */
bool enclave_destroy_step(struct hart *hart, struct enclave *enclave);

#endif
