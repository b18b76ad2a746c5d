/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/hart.h"

#include "lib/riscv.h"
#include "monitor/units.h"

struct hart_slot hart_slots[HARTS_MAX] __attribute__((section(".bss.harts"), aligned(16)));

struct units host_units[HARTS_MAX];
struct units empty_units;

struct hart *hart_find(uint64_t id)
{
    for (unsigned i = 0; i < platform.hart_count; i++)
        if (hart_at(i)->id == id)
            return hart_at(i);
    return NULL;
}

int64_t hart_select(uint64_t mask, uint64_t base)
{
    uint32_t set = 0;

    if (base == UINT64_MAX)
        return (int64_t)BIT(platform.hart_count) - 1;
    for (unsigned i = 0; i < platform.hart_count && mask != 0; i++) {
        uint64_t id = hart_at(i)->id;

        if (id >= base && id - base < 64 && (mask & BIT(id - base))) {
            mask &= ~BIT(id - base);
            set |= BIT(i);
        }
    }
    return mask == 0 ? (int64_t)set : -1;
}
