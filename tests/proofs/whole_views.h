/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A whole view is too hard for the solver with 56-bit arithmetic in every entry. But the product
 * only hands its ranges to view_cost and view_put, and a_rule_matches_its_range shows what those
 * do. So here a range may be a mere name, for any cost and any answer to "does it hold the byte?".
 */
#ifndef TESTS_PROOFS_WHOLE_VIEWS_H
#define TESTS_PROOFS_WHOLE_VIEWS_H

#include "tests/proofs/views.h"

static struct facts {
    uint8_t cost;
    bool holds_byte;
    bool pmp_can_name;
} named[32];
static unsigned names_given;

/* Outside the window. Its size is its number, which is no size of a real range. */
static inline struct range any_named_range(void)
{
    struct facts facts = {any_word() & 3, any_bool(), any_bool()};

    assume(facts.cost <= 2 && (facts.cost > 0 || (!facts.holds_byte && facts.pmp_can_name)));
    assume(!facts.holds_byte || !holds(WINDOW, byte));
    named[++names_given] = facts;
    return (struct range){any_word(), names_given};
}

static inline struct facts facts_of(struct range range)
{
    if (range.size > 0 && range.size < PAGE_SIZE)
        return named[range.size];
    prove(is_pages(range));
    return (struct facts){range.size == 0         ? 0
                          : range_is_napot(range) ? 1
                                                  : 2,
                          holds(range, byte), pmp_can_name(range)};
}

static inline bool any_holds_byte(const struct range *ranges, size_t count)
{
    bool found = false;

    for (size_t i = 0; i < count; i++)
        found |= facts_of(ranges[i]).holds_byte;
    return found;
}

static inline void choose_machine_and_devices(void)
{
    choose_machine();
    for (size_t i = 0; i < HIDDEN_MAX; i++)
        basis.hidden[i] = any_named_range();
}

unsigned view_cost_as_proved(struct range range);
unsigned view_cost_as_proved(struct range range)
{
    return facts_of(range).cost;
}

/* Of each entry that view_put_as_proved has written, how often, and whether it matches the byte. */
static uint8_t put_count[VIEW_ENTRIES];
static bool put_matches[VIEW_ENTRIES];

#define TOO_WIDE (1UL << 63)

/* It keeps only the addresses that a theorem names, and marks any that is too wide. */
unsigned view_put_as_proved(struct view *view, const struct view_basis *unused, unsigned first,
                            struct range range, enum permission permission);
unsigned view_put_as_proved(struct view *view, const struct view_basis *unused, unsigned first,
                            struct range range, enum permission permission)
{
    struct facts facts = facts_of(range);
    unsigned end = first + facts.cost;
    bool can_name = facts.pmp_can_name;
    bool matches = can_name || is_everything(range) ? facts.holds_byte : any_bool();
    uint8_t config = permission | (end == first + 1 ? PMP_NAPOT : PMP_TOR);
    uint64_t address = napot_address(range);
    union view_config configs = view->config;

    (void)unused;
    prove(end <= hardware.entries);
    for (unsigned i = 0; i < VIEW_ENTRIES; i++) {
        bool is_last = i + 1 == end && i >= first;
        bool is_named = i < ENTRY_FIRST_FREE || (i == ENTRY_PORT && permission == MACHINE_CODE);

        put_count[i] += i >= first && i < end;
        put_matches[i] = is_last ? matches : put_matches[i];
        configs.entries[i] = is_last ? config : configs.entries[i];
        view->addresses[i] |= !is_last ? 0 : !can_name ? TOO_WIDE : is_named ? address : 0;
    }
    view->config = configs;
    return end;
}

static inline void forget_puts(void)
{
    for (size_t i = 0; i < VIEW_ENTRIES; i++)
        put_count[i] = 0;
}

static inline unsigned rights_in(const struct view *view)
{
    const uint8_t *configs = view->config.entries;
    bool matches[VIEW_ENTRIES];

    for (unsigned i = 0; i < VIEW_ENTRIES; i++) {
        bool is_named = i < ENTRY_FIRST_FREE || i == ENTRY_PORT;

        /* Nothing else has written an address that the rule depends on. */
        prove(put_count[i] == 0 ||
              (put_count[i] == 1 && (is_named || view->addresses[i] % TOO_WIDE == 0)));
        prove(i == 0 || smepmp_matching(configs[i]) != MATCH_TOR ||
              put_count[i] == put_count[i - 1]);
        matches[i] = put_count[i] ? put_matches[i] && smepmp_matching(configs[i]) != MATCH_OFF
                                  : smepmp_matches(hardware, configs, view->addresses, i, byte);
    }
    return smepmp_rights(configs, matches);
}

#endif
