/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The DMA guard. Each RISC-V IOMMU gives every device the same context, whose table leaves out
 * what devices must not reach. Nothing changes after this, so the monitor needs no driver.
 */
#include "lib/views/dma_table.h"
#include "loader/loader.h"
#include "monitor/cache.h"
#include "monitor/csr.h"

/* Some processors cannot make a 64-bit access to it; the specification allows two halves. */
struct registers {
    uint32_t capabilities[2];
    uint32_t features;
    uint32_t custom;
    uint32_t directory[2];
    uint32_t commands[2];
    uint32_t command_head;
    uint32_t command_tail;
    uint32_t other_queues[8];
    uint32_t queue_controls[3]; /* commands, faults, page requests */
    uint32_t interrupts_and_overflows[2];
    uint32_t counters_inhibited;
};

_Static_assert(offsetof(struct registers, counters_inhibited) == 92, "the IOMMU's layout");

#define VERSION_MAJOR(capabilities) ((capabilities) >> 4 & 15)
#define HAS_SV39X4                  BIT(17)
#define HAS_LONG_CONTEXTS           BIT(22)
#define BIG_ENDIAN_OR_32_BITS       (BIT(0) | BIT(2))
#define DIRECTORY_MODE              15
#define DIRECTORY_BUSY              BIT(4)
#define MODE_ONE_LEVEL              2
#define QUEUE_ENABLE                BIT(0)
#define QUEUE_ON                    BIT(16)
#define QUEUE_BUSY                  BIT(17)
#define QUEUE_OF_EIGHT              2
#define CONTEXT_VALID_AND_SILENT    (BIT(0) | BIT(4))

#define LEVELS     3
#define PAGE_WORDS (PAGE_SIZE / sizeof(uint64_t))
#define HOLES      (HIDDEN_MAX + 2)
#define POLLS      (1 << 24)

/* Drop all contexts, all first-stage and all second-stage translations; wait for earlier DMA. */
static const uint64_t invalidation[][2] = {{3}, {1}, {1 | 1 << 7}, {2 | 3 << 12}};

static void await(const volatile uint32_t *word, uint32_t mask, uint32_t wanted)
{
    for (unsigned polls = 0; (*word & mask) != wanted; polls++)
        if (polls == POLLS)
            log_halt("an IOMMU does not take its settings: its register at 0x%lx holds 0x%lx",
                     (uint64_t)word, (uint64_t)*word);
}

static void stop_queues(volatile struct registers *iommu)
{
    for (size_t i = 0; i < 3; i++) {
        await(&iommu->queue_controls[i], QUEUE_BUSY, 0);
        iommu->queue_controls[i] = 0;
        await(&iommu->queue_controls[i], QUEUE_ON | QUEUE_BUSY, 0);
    }
}

/* An earlier stage may have left it caching translations, or writing records and messages. */
static void switch_off(volatile struct registers *iommu)
{
    await(&iommu->directory[0], DIRECTORY_BUSY, 0);
    iommu->directory[0] &= ~DIRECTORY_MODE;
    await(&iommu->directory[0], DIRECTORY_BUSY | DIRECTORY_MODE, 0);
    stop_queues(iommu);
    iommu->counters_inhibited = UINT32_MAX;
    iommu->features &= ~BIG_ENDIAN_OR_32_BITS;
    await(&iommu->features, BIG_ENDIAN_OR_32_BITS, 0);
}

static uint64_t write_page_number(volatile uint32_t halves[2], const uint64_t *page,
                                  uint32_t low_bits)
{
    halves[1] = (uint64_t)page >> 34;
    halves[0] = (uint64_t)page >> 2 | low_bits;
    return (uint64_t)page >> 2 | low_bits;
}

static void invalidate(volatile struct registers *iommu, const uint64_t *queue)
{
    uint32_t count = sizeof(invalidation) / sizeof(*invalidation);

    write_page_number(iommu->commands, queue, QUEUE_OF_EIGHT);
    iommu->command_tail = 0;
    iommu->queue_controls[0] = QUEUE_ENABLE;
    await(&iommu->queue_controls[0], QUEUE_ON | QUEUE_BUSY, QUEUE_ON);
    iommu->command_tail = count;
    await(&iommu->command_head, UINT32_MAX, count);
    stop_queues(iommu);
}

/* A page of equal contexts, and above it pages whose entries all lead to the one below. */
static void fill_directory(uint64_t *pages, const uint64_t *table, size_t context_words)
{
    for (size_t i = 0; i < PAGE_WORDS; i += context_words) {
        pages[i] = CONTEXT_VALID_AND_SILENT;
        pages[i + 1] = HGATP_SV39 | (uint64_t)table / PAGE_SIZE;
    }
    for (size_t i = PAGE_WORDS; i < LEVELS * PAGE_WORDS; i++)
        pages[i] = dma_table_link((uint64_t)&pages[(i / PAGE_WORDS - 1) * PAGE_WORDS]);
}

static void guard(volatile struct registers *iommu, const uint64_t *directories,
                  const uint64_t *queue)
{
    uint32_t capabilities = iommu->capabilities[0];

    if (VERSION_MAJOR(capabilities) != 1 || !(capabilities & HAS_SV39X4))
        log_halt("the IOMMU at 0x%lx is not of version 1, or lacks Sv39x4", (uint64_t)iommu);
    directories += capabilities & HAS_LONG_CONTEXTS ? LEVELS * PAGE_WORDS : 0;
    switch_off(iommu);
    invalidate(iommu, queue);
    /* With fewer levels, a device whose id is too long reaches nothing. */
    for (uint32_t level = LEVELS; level-- > 0;) {
        uint64_t wanted = write_page_number(iommu->directory, &directories[level * PAGE_WORDS],
                                            MODE_ONE_LEVEL + level);

        await(&iommu->directory[0], DIRECTORY_BUSY, 0);
        if ((iommu->directory[0] | (uint64_t)iommu->directory[1] << 32) == wanted)
            return;
        switch_off(iommu);
    }
    log_halt("the IOMMU at 0x%lx takes no directory of devices", (uint64_t)iommu);
}

void iommu_guard(const struct machine *machine, struct range pool)
{
    struct range holes[HOLES] = {{platform.basis.window, WINDOW_SIZE}, pool};
    uint64_t *table = (uint64_t *)platform.basis.hidden[HIDDEN_DMA_TABLES].base;
    uint64_t *directories = table + DMA_TABLE_PAGES(HOLES) * PAGE_WORDS;
    uint64_t *queue = directories + 2UL * LEVELS * PAGE_WORDS;
    struct range used = {(uint64_t)table, (uint64_t)(queue + PAGE_WORDS) - (uint64_t)table};

    memcpy(&holes[2], platform.basis.hidden, sizeof(platform.basis.hidden));
    cache_zero(used);
    dma_table_build(table, holes, HOLES);
    fill_directory(directories, table, 4);
    fill_directory(directories + LEVELS * PAGE_WORDS, table, 8);
    memcpy(queue, invalidation, sizeof(invalidation));
    cache_flush(used);
    instruction("fence");
    tree_for_each_node (node, machine->tree)
        if (machine_identify(machine, node)->role == ROLE_IOMMU)
            guard((void *)tree_first_reg(machine->tree, node).base, directories, queue);
    platform.enclave_bounds = pool;
    log_line("devices cannot reach the monitor, or the pool at 0x%lx-0x%lx", pool.base,
             range_end(pool));
}
