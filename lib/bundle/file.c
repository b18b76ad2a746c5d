/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/bundle/file.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/hwprobe.h"

static const char *read_header(int file, struct bundle_header *header)
{
    static const uint8_t zeros[BUNDLE_BLOCK_SIZE - sizeof(*header)];
    uint8_t block[BUNDLE_BLOCK_SIZE] = {0};
    struct stat status;

    if (fstat(file, &status) < 0 || !S_ISREG(status.st_mode))
        return "is not a regular file; 'dorami bundle' makes a bundle of a folder";

    off_t last = status.st_size - BUNDLE_BLOCK_SIZE;

    if (last >= 0 && pread(file, block, sizeof(block), last) != sizeof(block))
        return "cannot be read";
    memcpy(header, block, sizeof(*header));

    const char *problem = bundle_header_problem(header);

    if (problem)
        return problem;
    if (memcmp(block + sizeof(*header), zeros, sizeof(zeros)) != 0)
        return "is a bundle with a damaged header";
    if ((uint64_t)last != bundle_block_count(header) * BUNDLE_BLOCK_SIZE)
        return "is a bundle whose size is not the one in its header";
    return NULL;
}

bool bundle_file_read_header(int file, struct bundle_header *header, const char **problem)
{
    *problem = read_header(file, header);
    return !*problem;
}

static bool every_hart_has_zbb(void)
{
#ifdef __riscv
    int64_t pair[2] = {PROBE_EXTENSIONS, 0};

    return syscall(NR_RISCV_HWPROBE, pair, 1L, 0L, NULL, 0L) == 0 && (pair[1] & PROBED_ZBB);
#else
    return false;
#endif
}

/* A block's hash goes into a later block, so one pass does it. */
void bundle_write_tree(struct bundle_header *header, uint8_t *blocks)
{
    uint64_t count = bundle_block_count(header);
    bool use_zbb = every_hart_has_zbb();

    for (uint64_t block = 0; block < count; block++) {
        struct bundle_link link = bundle_link(header, block);
        uint8_t *hashes = link.parent == BUNDLE_NO_PARENT
                              ? header->root
                              : blocks + link.parent * BUNDLE_BLOCK_SIZE;

        bundle_hash(hashes + link.offset, blocks + block * BUNDLE_BLOCK_SIZE, link.level, use_zbb);
    }
}
