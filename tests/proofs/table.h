/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Theorem 3's invariant, over the monitor's own table. It speaks of one byte, which may be any.
 * Masks and shifts stand for divisions, and & and | for branches, since the solver prefers them.
 */
#ifndef TESTS_PROOFS_TABLE_H
#define TESTS_PROOFS_TABLE_H

#include "tests/proofs/one_byte.h"

/* For their static variables. NOLINTBEGIN(bugprone-suspicious-include) */
#include "monitor/host_view.c"
#include "monitor/platform.c"
#define enclave_add enclave_add_unwrapped
#include "monitor/enclave/table.c"
#undef enclave_add
/* NOLINTEND(bugprone-suspicious-include) */

static inline bool is_same(struct range a, struct range b)
{
    return (a.base == b.base) & (a.size == b.size);
}

static inline bool is_closed(size_t place, struct range range)
{
    return (closed[place].size == range.size) &
           implies(range.size != 0, closed[place].base == range.base);
}

static inline bool has_page_numbers(struct range range)
{
    return ((range.base | range.size) & ~PAGE_BITS) == 0;
}

static inline bool is_pooled(size_t slot)
{
    return slot >= KEYSTONE_ENCLAVES;
}

static inline struct range with_contexts(size_t slot, uint64_t more_contexts)
{
    struct range range = enclave_table.enclaves[slot].memory;
    uint64_t contexts = enclave_table.enclaves[slot].kind == POOL_ENCLAVE ? 1 + more_contexts : 0;

    range.size += contexts * DORAMI_CONTROL_SIZE;
    return range;
}

static inline struct range footprint_of(size_t slot)
{
    return with_contexts(slot, enclave_table.enclaves[slot].more_contexts);
}

static inline bool is_in_use(size_t slot)
{
    return enclave_table.enclaves[slot].state != ENCLAVE_FREE;
}

/* What every slot keeps to, in use or not, once it has been filled. */
static inline bool has_lawful_entry(size_t slot)
{
    const struct enclave *enclave = &enclave_table.enclaves[slot];
    uint64_t state = enclave->state;
    uint64_t stage = state & (ENCLAVE_RUNNER - 1);
    bool may_run =
        is_pooled(slot)
            ? ((stage & ~ENCLAVE_EXITED) == ENCLAVE_FRESH) & (state >> 32 == 0)
            : (state == ENCLAVE_FRESH) | (state == ENCLAVE_STOPPED) | (state == ENCLAVE_EXITED);
    bool is_lawful = may_run | (state == ENCLAVE_BUSY) | (state == ENCLAVE_LOADING) |
                     (state == ENCLAVE_CLEARING) | (state == ENCLAVE_DYING);
    bool knows_its_place =
        is_pooled(slot)
            ? (enclave->kind == POOL_ENCLAVE) & (enclave->id == slot - KEYSTONE_ENCLAVES)
            : (enclave->kind == KEYSTONE_ENCLAVE) & (enclave->id == slot) &
                  enclave->speaks_keystone & (enclave->more_contexts == 0);

    return has_page_numbers(enclave->memory) & has_page_numbers(enclave->shared) &
           implies(is_in_use(slot), is_lawful & knows_its_place & (enclave->memory.size != 0) &
                                        (enclave->shared.size != 0));
}

/* The last list of closed ranges that had a view. By theorem 2, so has any part of it. */
static struct range known_to_fit[KEYSTONE_ENCLAVES + 1];

static inline bool all_closed_fit(void)
{
    bool is_so = true;

    for (size_t place = 0; place <= KEYSTONE_ENCLAVES; place++)
        is_so &= implies(closed[place].size != 0, is_same(closed[place], known_to_fit[place]));
    return is_so;
}

/* Where the byte lies. The solver is slow to see that a question asked twice has one answer. */
static bool is_ram, is_safe, is_private[ENCLAVES], is_shared[ENCLAVES];

static inline void locate_in_platform(void)
{
    is_ram = (has(platform.ram[0]) | has(platform.ram[1])) &
             !has((struct range){platform.basis.window, WINDOW_SIZE}) &
             !has(platform.basis.hidden[HIDDEN_DMA_TABLES]);
    is_safe = is_ram & has(platform.enclave_bounds);
}

static inline void locate_in_slot(size_t slot)
{
    is_private[slot] = is_in_use(slot) & has(footprint_of(slot));
    is_shared[slot] = is_in_use(slot) & has(enclave_table.enclaves[slot].shared);
}

/*
 * The byte is in one range at most. If that is an enclave's memory, the byte is in RAM, out of the
 * devices' reach and closed to the host. If it is a shared buffer, the byte is the host's own.
 */
static inline bool all_lie_rightly(void)
{
    bool is_pool = has(pool);
    bool is_right = has_page_numbers(pool) & is_closed(KEYSTONE_ENCLAVES, pool) &
                    implies(is_pool, is_safe) & implies(pool_is_ready, pool.size != 0) &
                    all_closed_fit();
    bool is_taken = false;

    for (size_t slot = 0; slot < ENCLAVES; slot++) {
        struct range memory = enclave_table.enclaves[slot].memory;

        is_right &= !(is_taken & is_private[slot]);
        is_taken |= is_private[slot];
        is_right &= !(is_taken & is_shared[slot]);
        is_taken |= is_shared[slot];
        is_right &= implies(is_shared[slot], is_ram & !is_pool);
        is_right &= implies(is_private[slot], is_pooled(slot) ? is_pool : is_safe & !is_pool);
        if (!is_pooled(slot))
            is_right &= is_in_use(slot) ? is_closed(slot, memory) : closed[slot].size == 0;
    }
    return is_right;
}

/* What is known of the byte, for the one enclave that a call acts on. */
static bool may_be_secret; /* the enclave has owned it, and it has not been wiped since */
static bool is_accounted;  /* it has been measured or zeroed since the enclave was made */
static bool is_final;      /* its measurement is finished, and in its context */

/* What it has built is accounted for, and its context gives it the view of its own ranges. */
static inline bool is_built_rightly(size_t slot, const struct context *context)
{
    const struct enclave *enclave = &enclave_table.enclaves[slot];
    struct range memory = enclave->memory;
    bool is_growing = (enclave->state == ENCLAVE_LOADING) | (enclave->state == ENCLAVE_CLEARING);
    uint64_t image_size = context->registers[REG_A5] - memory.base;
    bool has_loaded =
        (context->shared_cleared >= enclave->shared.size) & (enclave->progress >= image_size);

    return (is_growing ? enclave->progress <= memory.size : enclave->progress == memory.size) &
           implies(is_growing & !is_pooled(slot),
                   (image_size <= memory.size) & implies(is_final, has_loaded)) &
           (is_final == (enclave->state != ENCLAVE_LOADING)) &
           implies(has((struct range){memory.base, enclave->progress}), is_accounted) &
           (context->pmp_addresses[0] == memory.base >> 2) &
           (context->pmp_addresses[1] == (memory.base + memory.size) >> 2) &
           (context->pmp_addresses[2] == enclave->shared.base >> 2) &
           (context->pmp_addresses[3] == (enclave->shared.base + enclave->shared.size) >> 2);
}

/* Neither free, nor dying, nor midway through another hart's call. */
static inline bool is_alive(size_t slot)
{
    uint64_t state = enclave_table.enclaves[slot].state;

    return (state != ENCLAVE_FREE) & (state != ENCLAVE_DYING) & (state != ENCLAVE_BUSY);
}

/* No secret lies outside what the enclave's wipe has still to do. */
static inline bool holds_its_secrets(size_t slot, const struct context *context)
{
    const struct enclave *enclave = &enclave_table.enclaves[slot];

    if (enclave->state == ENCLAVE_DYING)
        return (enclave->progress <= footprint_of(slot).size) &
               implies(may_be_secret, has(footprint_of(slot)) &
                                          (byte >= enclave->memory.base + enclave->progress));
    if (is_alive(slot))
        return implies(may_be_secret, has(with_contexts(slot, context->last_context)));
    return implies(may_be_secret, is_in_use(slot));
}

#endif
