/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/cache.h"

#include "lib/crypto/wipe.h"
#include "monitor/csr.h"
#include "monitor/platform.h"

#define block_instruction(name, address)                                                           \
    __asm__ volatile(".option push\n.option arch, +zicbom, +zicboz\n" name " (%0)\n.option pop"    \
                     :                                                                             \
                     : "r"(address)                                                                \
                     : "memory")

void cache_flush(struct range range)
{
    uint64_t step = platform.flush_step;

    if (step == 0)
        return;
    instruction("fence");
#pragma GCC unroll 16
    for (uint64_t i = 0; i < (range.base % step + range.size + step - 1) / step; i++)
        block_instruction("cbo.flush", range.base + i * step);
    instruction("fence");
}

void cache_zero(struct range range)
{
    uint64_t step = platform.zero_step;

    if (step == 0 || (range.base | range.size) % PAGE_SIZE != 0)
        wipe((void *)range.base, range.size);
    else
#pragma GCC unroll 16
        for (uint64_t i = 0; i < range.size / step; i++)
            block_instruction("cbo.zero", range.base + i * step);
}

void cache_wipe(struct range range)
{
    cache_zero(range);
    cache_flush(range);
}
