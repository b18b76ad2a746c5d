/* SPDX-License-Identifier: BSD-2-Clause */
/* The runtime's heap on this machine. Blocks of many pages come and go, and are never touched. */
#include "runtime/memory/heap.h"
#include "runtime/host/cpu.h"
#include "runtime/machine/sv39.h"
#include "tests/enclave/check.h"

#define BLOCKS    16
#define PAGES_MAX 64

struct machine machine;

void machine_flush_pages(void)
{
}

void cpus_mark_stale(enum staleness staleness)
{
    (void)staleness;
}

CASE(addresses_are_used_again)
{
    static _Alignas(PAGE) uint8_t memory[8 * MEBIBYTE];
    static _Alignas(PAGE) uint64_t root_table[TABLE_ENTRIES];
    uintptr_t starts[BLOCKS] = {0};
    uintptr_t ends[BLOCKS] = {0};

    machine = (struct machine){
        .root_table = root_table, .free_start = memory, .free_end = memory + sizeof(memory)};
    frames_init();
    CHECK(heap_init());
    /* Each is freed only after a larger one was taken beyond it, again and again. */
    for (size_t turn = 0; turn < 20000; turn++) {
        size_t size = (2 + turn / 3 % (PAGES_MAX - 1)) * PAGE;
        size_t own = turn % 7 ? turn % 2 : turn * 5 % BLOCKS;
        uintptr_t start = (uintptr_t)heap_take_dirty(size);

        CHECK(start - MACHINE_HEAP_START < 2L * BLOCKS * (PAGES_MAX + 2) * PAGE);
        for (size_t i = 0; i < BLOCKS; i++)
            CHECK(start > ends[i] || start + size < starts[i]);
        heap_give((void *)starts[own]);
        starts[own] = start;
        ends[own] = start + size;
    }
}
