/* SPDX-License-Identifier: BSD-2-Clause */
/* Views: the PMP entries under which each party runs. docs/security.md tabulates them.
 * Closing an address closes the memory only by assumption 5. */
#ifndef LIB_VIEWS_VIEW_H
#define LIB_VIEWS_VIEW_H

#include <stddef.h>

#include "lib/range.h"

enum pmp_config {
    PMP_R = 0x01,
    PMP_W = 0x02,
    PMP_X = 0x04,
    PMP_TOR = 0x08,
    PMP_NAPOT = 0x18,
    PMP_LOCK = 0x80,
};

/* Under Smepmp a locked rule serves machine mode alone, an unlocked one the lower modes alone. */
enum permission {
    NO_ACCESS = 0,
    MACHINE_CODE = PMP_LOCK | PMP_R | PMP_X,
    MACHINE_DATA = PMP_LOCK | PMP_R | PMP_W,
    LOWER_DATA = PMP_R | PMP_W,
    LOWER_ALL = PMP_R | PMP_W | PMP_X,
};

enum view_entry {
    ENTRY_HOLE, /* outranks all: the host's scratch space, or a compartment's closed port page */
    ENTRY_MONITOR_CODE,
    ENTRY_MONITOR_DATA,
    ENTRY_FIRST_FREE,
    ENTRY_MEMORY_BASE = ENTRY_FIRST_FREE,
    ENTRY_MEMORY,
    ENTRY_SHARED_BASE,
    ENTRY_SHARED,
    ENTRY_PORT = 8,        /* the first in pmpcfg2, which the SPEntry leaves standing */
    VIEW_ENTRIES_MIN = 12, /* the pool's and the timer's must lie above an enclave's four */
    VIEW_ENTRIES = 16,
};

union view_config {
    uint8_t entries[VIEW_ENTRIES];
    uint64_t registers[2];
};

struct view {
    union view_config config;
    uint64_t addresses[VIEW_ENTRIES];
};

struct host_view {
    struct view view;
    union view_config in_enclave;
    unsigned free_end; /* no rule uses the entries from ENTRY_FIRST_FREE up to this one */
};

#define ENCLAVE_ENTRIES 4

/* Of the ranges that are machine mode's alone. The last ones are those of the DMA guard. */
enum {
    HIDDEN_TIMER,
    HIDDEN_APLIC,
    HIDDEN_IMSIC,
    HIDDEN_DMA_TABLES,
    HIDDEN_BUS_MASTERS,
    HIDDEN_MAX = 10
};

/* What all views of one machine have in common. */
struct view_basis {
    uint64_t window;
    unsigned entry_count;
    uint64_t address_max; /* that a PMP address register holds */
    bool unprotected;     /* no Smepmp: no rule is locked, so none binds machine mode */
    struct range hidden[HIDDEN_MAX];
};

/* The monitor's code and data, and nothing else. */
void view_for_monitor(struct view *view, const struct view_basis *basis);

/* Everything but the window, what is hidden, the pool and `closed`. False if entries run out. */
bool view_for_host(struct host_view *host, const struct view_basis *basis, struct range pool,
                   const struct range *closed, size_t closed_count);

/*
 * Puts a compartment's addresses in the host's free entries and opens its port page to the monitor,
 * so that a crossing changes only the configuration and ENTRY_HOLE. False if they do not fit.
 */
bool view_keep_beside(struct host_view *host, const struct view *compartment);

/* An enclave's view is its host's, with in_enclave and these from ENTRY_MEMORY_BASE on. */
static inline void view_enclave_addresses(uint64_t addresses[ENCLAVE_ENTRIES], struct range memory,
                                          struct range shared)
{
    addresses[0] = memory.base >> 2;
    addresses[1] = range_end(memory) >> 2;
    addresses[2] = shared.base >> 2;
    addresses[3] = range_end(shared) >> 2;
}

/* How many entries a range takes: none if it is empty, one if it is NAPOT, else two. */
unsigned view_cost(struct range range);

/* Writes view_cost(range) entries from `entry` on, and gives the entry after them. */
unsigned view_put(struct view *view, const struct view_basis *basis, unsigned entry,
                  struct range range, enum permission permission);

#endif
