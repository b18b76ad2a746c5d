/* SPDX-License-Identifier: BSD-2-Clause */
/* Where the pool of enclave memory lies: as high as it fits, clear of what is loaded or reserved.
 */
#include "loader/loader.h"
#include "loader/pieces.h"

/* Linux describes every page of a section of this size if it has any of them. */
#define SECTION_SIZE (128UL << 20)

static uint64_t wanted_size(void)
{
    uint64_t ram = 0;

    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        ram += platform.ram[i].size;
    return image_start.pool_size ? image_start.pool_size : ram / 16 * 5;
}

/* The top of a piece: `size` bytes, or as many as it has. */
static struct range top_of(struct range piece, uint64_t size)
{
    uint64_t unit = piece.size >= size + SECTION_SIZE ? SECTION_SIZE : POOL_ALIGNMENT;
    uint64_t end = range_end(piece) / unit * unit;
    uint64_t room = end > piece.base ? end - piece.base : 0;

    size = (size < room ? size : room) / POOL_ALIGNMENT * POOL_ALIGNMENT;
    return (struct range){end - size, size};
}

struct range pool_place(const struct machine *machine, uint64_t extra)
{
    const void *tree = machine->tree;
    struct range taken[4 + RESERVED_RANGES_MAX] = {
        {platform.basis.window, WINDOW_SIZE},
        {platform.next_stage, NEXT_STAGE_ROOM},
        {(uint64_t)tree, fdt_totalsize(tree) + TREE_GROWTH},
        tree_initial_disk(tree)};
    struct range pool = {0};
    struct range piece;

    memcpy(&taken[4], machine->reserved, sizeof(machine->reserved));
    for (size_t i = 0; i < RAM_RANGES_MAX; i++) {
        struct range ram = platform.ram[i];

        while (next_piece(&piece, &ram, taken, sizeof(taken) / sizeof(*taken))) {
            piece = top_of(piece, wanted_size() + extra);
            if (piece.size > pool.size || (piece.size == pool.size && piece.base > pool.base))
                pool = piece;
        }
    }
    if (pool.size < image_start.pool_size / POOL_ALIGNMENT * POOL_ALIGNMENT + extra)
        log_halt("the pool of %lu MiB does not fit; the RAM has room for %lu MiB",
                 image_start.pool_size >> 20, pool.size >> 20);
    return pool;
}
