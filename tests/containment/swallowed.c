/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * One hart closes memory, and the firmware keeps the other from hearing of it. INPUT says whether
 * the firmware sends the IPIs, and drops them, or silences the doorbell that the monitor rang.
 */
#include "tests/containment/scene.h"

static volatile uint8_t *const beacon = (uint8_t *)PUPPET_BEACON;
static _Atomic unsigned is_launched, is_ready, is_closed, is_done;

static uint64_t do_nothing(uint64_t *shared)
{
    return shared == NULL;
}

static void miss_the_news(uint64_t address)
{
    /* The doorbell that started this hart must not bring it the news. */
    while (!is_launched)
        ;
    puppet(PUPPET_COUNT, 0);
    report("before", try_load(address).cause);
    is_ready = true;
    if (INPUT[0]) {
        while (!*beacon)
            ;
        delay(50);
        report("unaware", try_load(address).cause, is_closed);
        puppet(PUPPET_COUNT, 0);
    } else {
        puppet(PUPPET_SWALLOW, 0);
    }
    report("after", try_load(address).cause);
    is_done = true;
    for (;;)
        puppet(PUPPET_COUNT, 0);
}

void payload_main(uint64_t hart_id, const void *tree)
{
    bool keystone = INPUT[1];

    (void)hart_id;
    (void)tree;
    hart_launch(other_hart(), miss_the_news, keystone ? KEYSTONE_MEMORY : POOL);
    is_launched = true;
    while (!is_ready || (!INPUT[0] && !*beacon))
        ;
    if (keystone)
        keystone_make(do_nothing);
    else
        give_pool();
    is_closed = true;
    while (!is_done)
        ;
}
