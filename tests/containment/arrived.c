/* SPDX-License-Identifier: BSD-2-Clause */
/* Reports the device tree that it was given, after the firmware has made the stores in INPUT. */
#include "tests/containment/scene.h"

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    for (const uint64_t *store = &INPUT[1]; store < &INPUT[1 + 2 * INPUT[0]]; store += 2) {
        uint64_t old = puppet(PUPPET_LOAD_WORD, store[0]).value;
        int64_t cause = puppet(PUPPET_STORE_WORD, store[0], store[1]).error;

        report("stored", cause, old, puppet(PUPPET_LOAD_WORD, store[0]).value);
    }
    report("tree", (uint64_t)tree);
}
