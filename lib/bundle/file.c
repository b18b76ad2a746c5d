/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/bundle/file.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
