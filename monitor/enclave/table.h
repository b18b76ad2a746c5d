/* SPDX-License-Identifier: BSD-2-Clause */
/* Which memory belongs to which enclave. */
#ifndef MONITOR_ENCLAVE_TABLE_H
#define MONITOR_ENCLAVE_TABLE_H

#include "monitor/enclave/enclave.h"
#include "monitor/host_view.h"

#define ENCLAVES (KEYSTONE_ENCLAVES + DORAMI_POOL_ENCLAVES)

/* Changes with the layout of the table, which the next boot reads to wipe what a reset left. */
#define ENCLAVE_TABLE_MAGIC 0x3154494D41524F44 /* "DORAMIT1" */

struct enclave_table {
    uint64_t magic;
    struct enclave enclaves[ENCLAVES];
    uint64_t reset_again;    /* see loader/reset.c */
    uint64_t last_boot_seed; /* a fingerprint; see loader/entropy.c */
};

extern struct enclave_table enclave_table;

/*
 * Closes a range to the host on every hart. SBI_INVALID_ADDRESS: it is not the host's to give.
 * SBI_FAILED: no PMP entry is left.
 */
enum sbi_error enclave_give_pool(struct hart *hart, struct range range);

/*
 * Makes a claimed enclave with the kind, ranges and contexts of `wanted`, whose memory no hart's
 * host can reach. Errors are as above.
 */
enum sbi_error enclave_add(struct enclave **added, struct hart *hart, const struct enclave *wanted);

/* Frees a claimed, wiped enclave. */
void enclave_remove(struct hart *hart, struct enclave *enclave);

/* The table's place for an id, or NULL. */
static inline struct enclave *enclave_find(enum enclave_kind kind, uint64_t id)
{
    if (id >= (kind == POOL_ENCLAVE ? DORAMI_POOL_ENCLAVES : KEYSTONE_ENCLAVES))
        return NULL;
    return &enclave_table.enclaves[kind == POOL_ENCLAVE ? KEYSTONE_ENCLAVES + id : id];
}

/* The enclave of that id if it is in one of `states` and no hart runs it, else NULL. */
static inline struct enclave *enclave_claim(enum enclave_kind kind, uint64_t id, unsigned states)
{
    struct enclave *enclave = enclave_find(kind, id);
    uint64_t state = enclave ? atomic_load_explicit(&enclave->state, memory_order_relaxed) : 0;

    if (!(state & states) || (kind == POOL_ENCLAVE && state >= ENCLAVE_RUNNER) ||
        !atomic_compare_exchange_strong_explicit(&enclave->state, &state, ENCLAVE_BUSY,
                                                 memory_order_acquire, memory_order_relaxed))
        return NULL;
    enclave->claimed_from = state;
    return enclave;
}

static inline void enclave_release(struct enclave *enclave, enum enclave_state state)
{
    atomic_store_explicit(&enclave->state, state, memory_order_release);
}

#endif
