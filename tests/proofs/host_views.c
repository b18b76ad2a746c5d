/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 2, for the host and its enclaves. */
#include "monitor/host_view.h"
#include "tests/proofs/whole_views.h"

static struct range pool;
static struct range closed[KEYSTONE_ENCLAVES];
static struct host_view host;

/* Whatever else the view holds, and with no change to that. */
THEOREM(a_rule_matches_its_range)
{
    struct range range = {any_word(), any_word()};
    enum permission permission = any_word() & (PMP_LOCK | PMP_R | PMP_W | PMP_X);
    unsigned first = any_word() % VIEW_ENTRIES;
    struct view view;

    choose_machine();
    make_any(view);
    assume(is_pages(range) && first + view_cost(range) <= hardware.entries);

    struct view before = view;
    unsigned end = view_put(&view, &basis, first, range, permission);
    unsigned last = end - 1;

    prove(end == first + view_cost(range) && view_cost(range) == facts_of(range).cost);
    for (unsigned i = 0; i < VIEW_ENTRIES; i++) {
        prove(view.addresses[i] == before.addresses[i] || (i >= first && i < end));
        prove(view.config.entries[i] == before.config.entries[i] || (i == last && end > first));
    }
    if (end == first)
        return;
    prove(view.config.entries[last] == (permission | (last == first ? PMP_NAPOT : PMP_TOR)));
    prove(last != first || view.addresses[last] == napot_address(range));
    prove(pmp_can_name(range) == (view.addresses[last] <= hardware.address_mask));
    if (pmp_can_name(range) || is_everything(range))
        prove(smepmp_matches(hardware, view.config.entries, view.addresses, last, byte) ==
              holds(range, byte));
    can_happen(last > first && holds(range, byte) && hardware.grain_mask != 0);
}

/* The loader takes from the RAM what PMP cannot name, and theorem 3 keeps enclaves in the RAM. */
static struct range any_named_ram(void)
{
    struct range range = any_named_range();

    assume(facts_of(range).pmp_can_name);
    return range;
}

static struct range any_ram(void)
{
    struct range range = any_pages_outside_the_window();

    assume((range.base + range.size) / 4 <= hardware.address_mask);
    return range;
}

/* As monitor/host_view.c makes it, on a machine that the loader has accepted with some pool. */
static void choose_host_view(void)
{
    choose_machine_and_devices();
    machine_host_view(&host, &basis, any_named_ram());
    forget_puts();
    pool = any_named_ram();
    for (size_t i = 0; i < KEYSTONE_ENCLAVES; i++)
        closed[i] = any_named_ram();
    assume(view_for_host(&host, &basis, pool, closed, KEYSTONE_ENCLAVES));
}

static bool has_free_entries(void)
{
    bool is_so = host.free_end >= ENTRY_FIRST_FREE && host.free_end < VIEW_ENTRIES;

    for (size_t i = ENTRY_FIRST_FREE; i < VIEW_ENTRIES; i++)
        is_so &= i < host.free_end ? host.view.config.entries[i] == 0
                                   : i > host.free_end ||
                                         smepmp_matching(host.view.config.entries[i]) != MATCH_TOR;
    return is_so;
}

static unsigned rights_of_host(void)
{
    if (holds(WINDOW, byte))
        return holds(HOST_SCRATCH, byte) ? SU_R | SU_W : rights_of_monitor();
    if (any_holds_byte(&pool, 1) || any_holds_byte(closed, KEYSTONE_ENCLAVES) ||
        any_holds_byte(basis.hidden, HIDDEN_MAX))
        return M_R | M_W;
    return SU_RWX;
}

THEOREM(the_host_reaches_its_own)
{
    choose_host_view();
    prove(rights_in(&host.view) == rights_of_host());
    prove(has_common_shape(&host.view) && has_free_entries());
    can_happen(any_holds_byte(&closed[KEYSTONE_ENCLAVES - 1], 1) &&
               host.free_end == ENTRY_FIRST_FREE);
}

/* So a list that has fitted still does once a place is emptied. */
THEOREM(a_view_fits_if_there_are_entries_enough)
{
    unsigned needed = ENTRY_FIRST_FREE + 2; /* with the window, and the rule for everything */

    choose_machine_and_devices();
    pool = any_named_range();
    needed += facts_of(pool).cost;
    for (size_t i = 0; i < HIDDEN_MAX; i++)
        needed += facts_of(basis.hidden[i]).cost;
    for (size_t i = 0; i < KEYSTONE_ENCLAVES; i++) {
        closed[i] = any_named_range();
        needed += facts_of(closed[i]).cost;
    }
    prove(view_for_host(&host, &basis, pool, closed, KEYSTONE_ENCLAVES) ==
          (needed <= basis.entry_count));
    can_happen(needed == basis.entry_count);
}

/* Whether any rule depends on an entry's address. */
static bool uses_address(const struct view *view, size_t entry)
{
    return smepmp_matching(view->config.entries[entry]) != MATCH_OFF ||
           (entry + 1 < VIEW_ENTRIES &&
            smepmp_matching(view->config.entries[entry + 1]) == MATCH_TOR);
}

/* Each rule of the host's stays, and each of the compartment's finds its addresses. */
THEOREM(a_compartment_fits_beside_the_host)
{
    struct view compartment;
    size_t entry = any_word();

    make_any(host);
    make_any(compartment);
    assume(has_free_entries());
    for (size_t i = 0; i < VIEW_ENTRIES; i++)
        assume(smepmp_matching(compartment.config.entries[i]) != MATCH_NA4);
    assume(compartment.config.entries[ENTRY_PORT] == (MACHINE_CODE | PMP_NAPOT));
    assume(entry < VIEW_ENTRIES);

    struct view before = host.view;
    bool fits = view_keep_beside(&host, &compartment);

    prove(host.view.config.entries[entry] == before.config.entries[entry] ||
          (fits && entry == ENTRY_PORT));
    prove(host.view.addresses[entry] == before.addresses[entry] || !uses_address(&before, entry));
    if (!fits)
        return;
    /* Only entries 0 to 2 outrank the port page, and they do not touch it. */
    prove(host.view.config.entries[ENTRY_PORT] == compartment.config.entries[ENTRY_PORT]);
    prove(entry < ENTRY_FIRST_FREE || entry > ENTRY_PORT || before.config.entries[entry] == 0);
    prove(entry < ENTRY_FIRST_FREE || !uses_address(&compartment, entry) ||
          host.view.addresses[entry] == compartment.addresses[entry]);
    can_happen(entry > host.free_end && uses_address(&compartment, entry));
}

/* As monitor/enclave/run.c loads it. The host's free entries may hold any address. */
THEOREM(an_enclave_reaches_its_own)
{
    struct view view;

    choose_host_view();

    struct range memory = any_ram();
    struct range shared = any_ram();

    assume(memory.size != 0 && shared.size != 0 && are_apart(memory, shared));
    view = host.view;
    view.config = host.in_enclave;
    for (size_t i = ENTRY_FIRST_FREE; i < VIEW_ENTRIES; i++) {
        put_count[i] = i > ENTRY_SHARED && i >= host.free_end ? put_count[i] : 0;
        view.addresses[i] = i < host.free_end ? any_word() : view.addresses[i];
    }
    view_enclave_addresses(&view.addresses[ENTRY_MEMORY_BASE], memory, shared);

    bool stays_open_to_monitor =
        any_holds_byte(&pool, 1) || any_holds_byte(&basis.hidden[HIDDEN_TIMER], 1);

    prove(rights_in(&view) == (holds(memory, byte)     ? SU_RWX
                               : holds(shared, byte)   ? SU_R | SU_W
                               : stays_open_to_monitor ? M_R | M_W
                                                       : rights_of_monitor()));
    prove(has_common_shape(&view));
    can_happen(holds(memory, byte) && any_holds_byte(&pool, 1) &&
               hardware.entries == VIEW_ENTRIES_MIN);
}

/* Only the monitor runs then. It does not use the window's first page, or the host's scratch. */
THEOREM(the_monitor_runs_on_between_the_writes)
{
    struct view view;

    choose_machine();
    assume(pmp_can_name(HOST_SCRATCH)); /* the loader checks the host's view */
    view_for_monitor(&view, &basis);
    prove(rights_in(&view) == rights_of_monitor() && has_common_shape(&view));

    make_any(view);
    assume(has_common_shape(&view));

    unsigned rights = rights_in(&view);

    if (rights_of_monitor() && !holds(in_window(0, PAGE_SIZE), byte) && !holds(HOST_SCRATCH, byte))
        prove(rights == rights_of_monitor());
    prove(!(rights & M_X) || !(rights & (M_W | SU_W)));
    can_happen((rights & M_W) && !rights_of_monitor());
}
