/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/views/view.h"

unsigned view_cost(struct range range)
{
    if (range.size == 0)
        return 0;
    return range_is_napot(range) ? 1 : 2;
}

unsigned view_put(struct view *view, const struct view_basis *basis, unsigned entry,
                  struct range range, enum permission permission)
{
    unsigned cost = view_cost(range);

    if (basis->unprotected && (permission & PMP_LOCK))
        permission = NO_ACCESS;
    if (cost == 1) {
        view->addresses[entry] = (range.base + range.size / 2 - 1) >> 2;
        view->config.entries[entry] = permission | PMP_NAPOT;
    } else if (cost == 2) {
        view->addresses[entry] = range.base >> 2;
        view->addresses[entry + 1] = range_end(range) >> 2;
        view->config.entries[entry + 1] = permission | PMP_TOR;
    }
    return entry + cost;
}

void view_for_monitor(struct view *view, const struct view_basis *basis)
{
    struct range code = {basis->window, MONITOR_CODE_SIZE};
    struct range data = {basis->window + MONITOR_DATA_OFFSET, MONITOR_DATA_SIZE};

    *view = (struct view){0};
    view_put(view, basis, ENTRY_MONITOR_CODE, code, MACHINE_CODE);
    view_put(view, basis, ENTRY_MONITOR_DATA, data, MACHINE_DATA);
}

/* Fills the entries just below `*top`, if they are free. */
static bool put_below(struct view *view, const struct view_basis *basis, unsigned *top,
                      struct range range, enum permission permission)
{
    if (*top < ENTRY_FIRST_FREE + view_cost(range))
        return false;
    *top -= view_cost(range);
    view_put(view, basis, *top, range, permission);
    return true;
}

bool view_for_host(struct host_view *host, const struct view_basis *basis, struct range pool,
                   const struct range *closed, size_t closed_count)
{
    struct view *view = &host->view;
    unsigned top = basis->entry_count;
    bool fits = true;

    /* From the lowest priority up, so that an enclave's four entries outrank the pool's. */
    view_for_monitor(view, basis);
    fits &= put_below(view, basis, &top, (struct range){0, PHYSICAL_LIMIT}, LOWER_ALL);
    fits &= put_below(view, basis, &top, basis->hidden[HIDDEN_TIMER], MACHINE_DATA);
    fits &= put_below(view, basis, &top, pool, MACHINE_DATA);

    /* While an enclave runs, the monitor needs the pool and the timer. */
    host->in_enclave = view->config;
    host->in_enclave.entries[basis->entry_count - 1] = 0;
    host->in_enclave.entries[ENTRY_MEMORY_BASE] = 0;
    host->in_enclave.entries[ENTRY_MEMORY] = LOWER_ALL | PMP_TOR;
    host->in_enclave.entries[ENTRY_SHARED_BASE] = 0;
    host->in_enclave.entries[ENTRY_SHARED] = LOWER_DATA | PMP_TOR;

    view_put(view, basis, ENTRY_HOLE,
             (struct range){basis->window + HOST_SCRATCH_OFFSET, HOST_SCRATCH_SIZE}, LOWER_DATA);
    fits &= put_below(view, basis, &top, (struct range){basis->window, WINDOW_SIZE}, NO_ACCESS);
    for (size_t i = HIDDEN_TIMER + 1; i < HIDDEN_MAX; i++)
        fits &= put_below(view, basis, &top, basis->hidden[i], MACHINE_DATA);
    for (size_t i = 0; i < closed_count; i++)
        fits &= put_below(view, basis, &top, closed[i], MACHINE_DATA);
    host->free_end = top;
    return fits;
}

bool view_keep_beside(struct host_view *host, const struct view *compartment)
{
    const uint8_t *configs = compartment->config.entries;

    /* A rule of one entry can share that with the host's, as the timer's does. */
    for (unsigned i = host->free_end; i < VIEW_ENTRIES; i++)
        if (i <= ENTRY_PORT || (configs[i] & PMP_NAPOT) == PMP_TOR ||
            (configs[i] != 0 && compartment->addresses[i] != host->view.addresses[i]))
            return false;
    for (unsigned i = ENTRY_FIRST_FREE; i < host->free_end; i++)
        host->view.addresses[i] = compartment->addresses[i];
    host->view.config.entries[ENTRY_PORT] = configs[ENTRY_PORT];
    return true;
}
