/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Theorem 3: any state that keeps the invariant, and the models that watch a call change it.
 * Each run has one slot as its TARGET, and assumes and proves one PART of the invariant.
 */
#ifndef TESTS_PROOFS_ANY_CALL_H
#define TESTS_PROOFS_ANY_CALL_H

#include "monitor/compartment.h"
#include "monitor/enclave/run.h"
#include "monitor/interrupt.h"
#include "tests/proofs/surroundings.h"
#include "tests/proofs/table.h"

enum part {
    PLACES,
    BUILDING,
    SECRETS
};

static const enum part proved_part = PART;
static struct enclave *const target = &enclave_table.enclaves[TARGET];
static struct enclave before[ENCLAVES];
static struct range closed_before[KEYSTONE_ENCLAVES + 1];
static bool is_view_made;

/* CBMC cannot follow a physical address, so objects stand for the target's contexts. */
static struct context first_context, added_context, new_context;
static uint64_t new_number;
static bool is_new_context_zeroed;

static struct hart caller;
static struct units saved_units;
static uint64_t clock_register;
struct units empty_units;

static inline bool is_sound(void)
{
    bool is_lawful = ((table_lock.held | lock.held | first_context.adding.held) == 0) &
                     implies(is_alive(TARGET), first_context.last_context <= target->more_contexts);

    for (size_t slot = 0; slot < ENCLAVES; slot++)
        is_lawful &= has_lawful_entry(slot);
    if (proved_part == PLACES)
        return is_lawful & all_lie_rightly();
    if (proved_part == BUILDING)
        return is_lawful & implies(is_alive(TARGET), is_built_rightly(TARGET, &first_context));
    return is_lawful & holds_its_secrets(TARGET, &first_context);
}

/* What the loader sees to. */
static inline void choose_platform(void)
{
    make_any(platform);
    assume(platform.hart_count >= 1 && platform.hart_count <= HARTS_MAX);
    platform.basis.window &= PAGE_BITS;
    platform.basis.hidden[HIDDEN_DMA_TABLES] = any_pages();
    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        assume(platform.ram[i].base < PHYSICAL_LIMIT && platform.ram[i].size < PHYSICAL_LIMIT);
    assume(platform.enclave_bounds.base < PHYSICAL_LIMIT &&
           platform.enclave_bounds.size <= PHYSICAL_LIMIT);
}

static inline void choose_example(void)
{
    for_example(platform.basis.window == 0 && platform.basis.hidden[HIDDEN_DMA_TABLES].size == 0);
    for_example(is_same(platform.ram[0], (struct range){0, 1 << 30}) && platform.ram[1].size == 0);
    for_example(is_same(platform.enclave_bounds, platform.ram[0]));
    for_example(is_same(pool, (struct range){(KEYSTONE_ENCLAVES + 1) << 24, 1 << 28}));
    for_example(byte == target->memory.base);
    for (size_t slot = 0; slot < ENCLAVES; slot++) {
        const struct enclave *enclave = &enclave_table.enclaves[slot];

        for_example(is_same(enclave->memory, (struct range){(slot + 1) << 24, PAGE_SIZE}));
        for_example(is_same(enclave->shared, (struct range){(slot + 2) << 21, PAGE_SIZE}));
        for_example(slot == TARGET || is_in_use(slot));
    }
}

static inline void choose_state(void)
{
    byte = any_word();
    choose_platform();
    locate_in_platform();
    make_any(enclave_table), make_any(closed), make_any(caller);
    make_any(first_context), make_any(added_context), make_any(new_context);
    first_context.adding.held = false;
    caller.units = &saved_units;
    caller.clock = &clock_register;
    pool = any_pages();
    pool_is_ready = any_bool();
    for (size_t slot = 0; slot < ENCLAVES; slot++) {
        struct enclave *enclave = &enclave_table.enclaves[slot];

        enclave->memory = any_pages();
        enclave->shared = any_pages();
        enclave->speaks_keystone = any_bool();
        /* To touch another enclave's context is then an error. */
        enclave->context = slot == TARGET ? &first_context : NULL;
        before[slot] = *enclave;
        locate_in_slot(slot);
    }
    for (size_t place = 0; place <= KEYSTONE_ENCLAVES; place++)
        closed_before[place] = known_to_fit[place] = closed[place];
    is_final = any_bool();
    may_be_secret = any_bool();
    is_accounted = any_bool();
    choose_example();
    assume(is_sound());
}

static inline bool is_unchanged(size_t slot)
{
    const struct enclave *now = &enclave_table.enclaves[slot], *old = &before[slot];

    return (now->state == old->state) & is_same(now->memory, old->memory) &
           is_same(now->shared, old->shared) & (now->progress == old->progress) &
           (now->more_contexts == old->more_contexts) & (now->kind == old->kind) &
           (now->context == old->context);
}

static inline bool starts_in_supervisor_mode(const struct context *context)
{
    return (context->supervisor.mstatus & MSTATUS_MPP_M) == MSTATUS_MPP_S;
}

static inline void prove_state(void)
{
    locate_in_slot(TARGET);
    prove(is_sound());
    for (size_t slot = 0; slot < ENCLAVES; slot++)
        prove(is_unchanged(slot) || (slot == TARGET && before[slot].state != ENCLAVE_BUSY));
    /* It has released what it claimed, and left the count of other harts alone. */
    prove((target->state == ENCLAVE_BUSY) == (before[TARGET].state == ENCLAVE_BUSY));
    prove((target->state ^ before[TARGET].state) < ENCLAVE_RUNNER);
    for (size_t place = 0; place <= KEYSTONE_ENCLAVES; place++)
        prove(proved_part != PLACES || is_view_made || is_closed(place, closed_before[place]));
    prove(new_number == 0 || new_number <= first_context.last_context);
    prove(new_number == 0 || (is_new_context_zeroed && starts_in_supervisor_mode(&new_context)));
}

static inline bool has_become(uint64_t old_state, uint64_t state)
{
    return before[TARGET].state == old_state && target->state == state;
}

/* A model that skips a write must show that it would have changed nothing that matters. */
static inline void prove_scratch(const void *to, size_t size)
{
    prove(__CPROVER_r_ok(to, size));
    prove(!(__CPROVER_same_object(to, &enclave_table) | __CPROVER_same_object(to, &platform) |
            __CPROVER_same_object(to, closed) | __CPROVER_same_object(to, &pool) |
            __CPROVER_same_object(to, &caller) | __CPROVER_same_object(to, &first_context) |
            __CPROVER_same_object(to, &added_context) | __CPROVER_same_object(to, &new_context)));
}

/* The monitor may touch physical memory only inside the enclave that this very call has claimed. */
static inline void touch(struct range range, enum part part, struct range bounds)
{
    prove(target->state == ENCLAVE_BUSY && before[TARGET].state != ENCLAVE_BUSY &&
          before[TARGET].state < ENCLAVE_RUNNER);
    if (proved_part == part)
        prove(range.base == bounds.base + target->progress && range.size <= bounds.size &&
              target->progress + range.size <= bounds.size);
}

void cache_flush(struct range range)
{
    (void)range;
}

void cache_zero(struct range range)
{
    touch(range, BUILDING, target->memory);
    is_accounted |= has(range);
}

void cache_wipe(struct range range)
{
    touch(range, SECRETS, footprint_of(TARGET));
    may_be_secret &= !has(range);
}

enum sbi_error enclave_add(struct enclave **added, struct hart *hart, const struct enclave *wanted);
enum sbi_error enclave_add(struct enclave **added, struct hart *hart, const struct enclave *wanted)
{
    enum sbi_error error = enclave_add_unwrapped(added, hart, wanted);

    if (error == SBI_OK) {
        prove(*added == target);
        prove(is_pooled(TARGET)
                  ? (uint64_t)target->context == wanted->memory.base + wanted->memory.size
                  : target->context == &keystone_contexts[TARGET % KEYSTONE_ENCLAVES]);
        is_accounted = false;
    }
    target->context = &first_context;
    *added = target;
    return error;
}

struct context *context_by_number(const struct enclave *enclave, uint64_t number);
struct context *context_by_number(const struct enclave *enclave, uint64_t number)
{
    prove(enclave == target && is_pooled(TARGET) && number <= target->more_contexts);
    if (number <= first_context.last_context)
        return number == 0 ? &first_context : &added_context;
    new_number = number;
    return &new_context;
}

/* Theorem 2 has the view that follows from these arguments. */
bool view_for_host(struct host_view *host, const struct view_basis *basis, struct range new_pool,
                   const struct range *ranges, size_t count)
{
    bool fits = any_bool();

    prove(basis == &platform.basis && is_same(new_pool, closed[KEYSTONE_ENCLAVES]));
    prove(ranges == closed && count == KEYSTONE_ENCLAVES);
    is_view_made |= host == &caller.host;
    for (size_t place = 0; place <= KEYSTONE_ENCLAVES && fits; place++)
        known_to_fit[place] = closed[place];
    return fits;
}

bool view_keep_beside(struct host_view *host, const struct view *compartment)
{
    (void)host, (void)compartment;
    return any_bool();
}

/* Theorem 5 has the other harts. */
void mailbox_request(struct hart *hart, uint32_t set)
{
    prove(set == BIT(platform.hart_count) - 1);
    prove(all_closed_fit());
    host_view_load(hart);
}

#endif
