/* SPDX-License-Identifier: BSD-2-Clause */
/* What the proofs of the views share: any machine that the loader accepts, and any byte of it. */
#ifndef TESTS_PROOFS_VIEWS_H
#define TESTS_PROOFS_VIEWS_H

#include "tests/proofs/one_byte.h"
#include "tests/proofs/refusal.h"
#include "tests/proofs/smepmp.h"

static struct view_basis basis;
static struct pmp_hardware hardware;

static inline struct range in_window(uint64_t offset, uint64_t size)
{
    return (struct range){basis.window + offset, size};
}

#define WINDOW       in_window(0, WINDOW_SIZE)
#define MONITOR_CODE in_window(0, MONITOR_CODE_SIZE)
#define MONITOR_DATA in_window(MONITOR_DATA_OFFSET, MONITOR_DATA_SIZE)
#define HOST_SCRATCH in_window(HOST_SCRATCH_OFFSET, HOST_SCRATCH_SIZE)

static inline bool is_low_ones(uint64_t mask)
{
    return (mask & (mask + 1)) == 0;
}

static inline struct range any_pages_outside_the_window(void)
{
    struct range range = {any_word(), any_word()};

    assume(is_pages(range) && are_apart(range, WINDOW));
    return range;
}

static inline void choose_machine(void)
{
    hardware = (struct pmp_hardware){any_word(), any_word(), any_word()};
    assume(hardware.entries >= VIEW_ENTRIES_MIN && hardware.entries <= VIEW_ENTRIES);
    assume(is_low_ones(hardware.grain_mask) && hardware.grain_mask < PAGE_SIZE / 4);
    assume(is_low_ones(hardware.address_mask) && hardware.address_mask < PHYSICAL_LIMIT / 4);
    basis.entry_count = hardware.entries;
    basis.address_max = hardware.address_mask;
    basis.window = any_word();
    assume(basis.window % WINDOW_SIZE == 0 && is_pages(WINDOW));
    for_example(basis.window == 1UL << 31 && hardware.address_mask == UINT32_MAX);
    byte = any_word();
    assume(byte / 4 <= hardware.address_mask);
}

static inline unsigned rights_of_monitor(void)
{
    return holds(MONITOR_CODE, byte) ? M_R | M_X : holds(MONITOR_DATA, byte) ? M_R | M_W : 0;
}

static inline uint64_t napot_address(struct range range)
{
    return range.base / 4 | (range.size / 8 - 1);
}

static inline bool pmp_can_name(struct range range)
{
    return range.size == 0 ||
           (range_is_napot(range) ? napot_address(range) : (range.base + range.size) / 4) <=
               hardware.address_mask;
}

static inline bool is_everything(struct range range)
{
    return range.base == 0 && range.size == PHYSICAL_LIMIT;
}

/*
 * What holds of each register alone in every view that the monitor runs under. So it also holds of
 * any mixture of such views, as there is between the writes of a change.
 */
static inline bool has_common_shape(const struct view *view)
{
    const uint8_t *configs = view->config.entries;
    uint64_t hole = view->addresses[0] * 4 + 4 - PAGE_SIZE / 2 - basis.window;
    bool is_so = configs[0] == 0 || configs[0] == (LOWER_DATA | PMP_NAPOT);

    is_so &= view->addresses[0] == 0 || view->addresses[0] == napot_address(HOST_SCRATCH) ||
             (view->addresses[0] < PHYSICAL_LIMIT && hole % PAGE_SIZE == 0 &&
              hole >= MONITOR_CODE_SIZE && hole < MONITOR_DATA_OFFSET);
    is_so &= configs[1] == (MACHINE_CODE | PMP_NAPOT) && configs[2] == (MACHINE_DATA | PMP_NAPOT);
    is_so &= view->addresses[1] == napot_address(MONITOR_CODE);
    is_so &= view->addresses[2] == napot_address(MONITOR_DATA);
    for (size_t i = 0; i < VIEW_ENTRIES; i++) {
        unsigned permission = configs[i] & ~PMP_NAPOT;

        is_so &= permission == NO_ACCESS || permission == MACHINE_CODE ||
                 permission == MACHINE_DATA || permission == LOWER_DATA || permission == LOWER_ALL;
    }
    return is_so;
}

#endif
