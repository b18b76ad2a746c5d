/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: files FILE. Writes and reads FILE in batches, in order and shuffled. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "bench/guest/measure.h"

#define KIB        ((size_t)1024)
#define SIZE_LEAST (8 * KIB)
#define SIZE_MOST  (16 * KIB * KIB)

static uint64_t written[SIZE_MOST / sizeof(uint64_t)];
static uint64_t read_back[SIZE_MOST / sizeof(uint64_t)];

struct pass {
    int file;
    size_t size;
    size_t batch;
    bool shuffled;
};

/* An odd stride visits each of a power-of-two number of batches once. */
static uint64_t transfer(struct pass pass, bool writing)
{
    size_t batch = pass.batch < pass.size ? pass.batch : pass.size;
    size_t stride = pass.shuffled ? 2654435761 : 1;
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);

    for (size_t i = 0; i < pass.size / batch; i++) {
        size_t offset = i * stride * batch % pass.size;
        ssize_t count = writing
                            ? pwrite(pass.file, (char *)written + offset, batch, (off_t)offset)
                            : pread(pass.file, (char *)read_back + offset, batch, (off_t)offset);

        check(count == (ssize_t)batch, "transfer a batch");
    }
    return nanoseconds(CLOCK_MONOTONIC) - start;
}

static void measure(struct pass pass)
{
    const char *order = pass.shuffled ? "random" : "sequential";

    check(ftruncate(pass.file, 0) == 0, "empty the file");
    memset(read_back, 0, pass.size);

    uint64_t writing = transfer(pass, true);
    uint64_t reading = transfer(pass, false);

    check(memcmp(written, read_back, pass.size) == 0, "read what was written");
    printf("%s write\t%zu\t%zu\t%" PRIu64 "\n", order, pass.batch / KIB, pass.size / KIB, writing);
    printf("%s read\t%zu\t%zu\t%" PRIu64 "\n", order, pass.batch / KIB, pass.size / KIB, reading);
}

int main(int argc, char **argv)
{
    static const size_t batches[] = {8 * KIB, 256 * KIB, 512 * KIB};
    uint64_t state = 1;

    check(argc == 2, "name the file");

    int file = open(argv[1], O_RDWR | O_CREAT, 0600);

    check(file >= 0, "open the file");
    for (size_t i = 0; i < COUNT_OF(written); i++)
        written[i] = next_random(&state);
    for (size_t size = SIZE_MOST; size >= SIZE_LEAST; size /= 2) {
        for (size_t i = 0; i < COUNT_OF(batches); i++) {
            measure((struct pass){file, size, batches[i], false});
            measure((struct pass){file, size, batches[i], true});
        }
    }
    return 0;
}
