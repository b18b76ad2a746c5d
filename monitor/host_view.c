/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/host_view.h"

#include "monitor/lock.h"
#include "monitor/pmp.h"

static struct lock lock;
static struct range closed[KEYSTONE_ENCLAVES + 1];

static bool compute(struct host_view *view)
{
    return view_for_host(view, &platform.basis, closed[KEYSTONE_ENCLAVES], closed,
                         KEYSTONE_ENCLAVES);
}

bool host_view_close(unsigned place, struct range range)
{
    lock_take(&lock);
    closed[place] = range;

    bool fits = compute(&(struct host_view){0});

    if (!fits)
        closed[place] = (struct range){0};
    lock_release(&lock);
    return fits;
}

void host_view_load(struct hart *hart)
{
    const struct compartment *firmware = &platform.compartments[FIRMWARE_COMPARTMENT];

    lock_take(&lock);
    compute(&hart->host);
    lock_release(&lock);
    hart->resident = hart->kept = view_keep_beside(&hart->host, &firmware->view) ? firmware : NULL;
    pmp_load(&hart->host.view);
}
