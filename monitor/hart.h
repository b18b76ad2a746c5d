/* SPDX-License-Identifier: BSD-2-Clause */
/* Per-hart data. */
#ifndef MONITOR_HART_H
#define MONITOR_HART_H

#include <stdatomic.h>

#include "lib/sbi.h"
#include "monitor/offsets.h"
#include "monitor/platform.h"

enum {
    REG_A0 = 10,
    REG_A1,
    REG_A2,
    REG_A3,
    REG_A4,
    REG_A5,
    REG_A6,
    REG_A7,
    REGISTERS = 32
};

enum hart_state {
    HART_STOPPED,
    HART_CLAIMED,
    HART_STARTING,
    HART_STARTED,
    HART_HALTED
};

/* What a hart asks of others; see mailbox.h. */
struct request {
    uint64_t kind;
    uint64_t start;
    uint64_t size;
    uint64_t address_space;
};

struct hart {
    uint64_t registers[REGISTERS]; /* the host's; a call saves only those that C may change */
    uint64_t monitor_sp;           /* while a compartment runs */
    uint64_t id;
    uint64_t index;
    /* NULL where the monitor has no driver, or leaves the work to the firmware. */
    volatile uint32_t *doorbell;
    volatile uint64_t *deadline;
    volatile uint64_t *clock;
    struct units *units;      /* where the host's wait while an enclave or a compartment has them */
    uint64_t reported_expiry; /* see timer_is_old_news */
    unsigned locked_features; /* see host/features.c */
    _Atomic unsigned state;
    _Atomic uint64_t mail;
    struct request request;
    uint64_t start_address;
    uint64_t start_argument;
    struct host_view host;              /* what this hart's PMP holds */
    const struct compartment *kept;     /* whose addresses that view includes, or NULL */
    const struct compartment *resident; /* the same, but NULL once an enclave has replaced some */
};

/* The stack grows down from the hart, so one pointer gives both. */
struct hart_slot {
    uint8_t stack[HART_STACK_SIZE];
    struct hart hart;
    uint8_t unused[HART_SLOT_SIZE - HART_STACK_SIZE - sizeof(struct hart)];
};

_Static_assert(offsetof(struct hart, monitor_sp) == HART_MONITOR_SP, "see offsets.h");
_Static_assert(offsetof(struct hart, id) == HART_ID, "see offsets.h");
_Static_assert(sizeof(struct hart_slot) == HART_SLOT_SIZE, "see offsets.h");

extern struct hart_slot hart_slots[HARTS_MAX];

static inline struct hart *hart_at(unsigned index)
{
    return &hart_slots[index].hart;
}

static inline const uint64_t *hart_arguments(const struct hart *hart)
{
    return &hart->registers[REG_A0];
}

static inline bool hart_is_started(struct hart *hart)
{
    return atomic_load(&hart->state) == HART_STARTED;
}

struct hart *hart_find(uint64_t id);

/* Turns an SBI hart mask into a set of hart indices. Negative if it names an absent hart. */
int64_t hart_select(uint64_t mask, uint64_t base);

/* Every hart calls this on its own stack, once the loader has described the platform. */
_Noreturn void monitor_start(struct hart *hart);

/* In trap.S: enters the host with all of hart->registers; waits for ever. */
_Noreturn void hart_return(struct hart *hart);
_Noreturn void hart_park(void);

#endif
