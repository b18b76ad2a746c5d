/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/platform.h"

struct platform platform __attribute__((section(".bss.platform")));

bool platform_is_host_ram(struct range range)
{
    if (!range_is_valid(range) ||
        range_overlaps(range, (struct range){platform.basis.window, WINDOW_SIZE}) ||
        range_overlaps(range, platform.basis.hidden[HIDDEN_DMA_TABLES]))
        return false;
    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        if (range_contains(platform.ram[i], range))
            return true;
    return false;
}
