/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * usage: vault FOLDER
 * The first run writes files there, and the second reads them, so that it finds none in a cache.
 */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "bench/guest/measure.h"
#include "lib/vault/cipher.h"

#define TOTAL   (4 << 20)
#define PIECE   (64 << 10)
#define PAGE    4096
#define COMMITS 50

static uint8_t bytes[PIECE] __attribute__((aligned(8)));

static void time_cipher(void)
{
    static const uint8_t zeros[VAULT_KEY_SIZE];
    uint8_t tag[VAULT_TAG_SIZE];
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);

    for (size_t done = 0; done < TOTAL; done += PIECE)
        vault_encrypt(bytes, tag, bytes, PIECE, &(struct vault_cipher){zeros, zeros, NULL, 0});
    printf("cipher\t%" PRIu64 "\n", nanoseconds(CLOCK_MONOTONIC) - start);
}

/* Each piece starts with its offset. */
static void time_file(const char *path, size_t piece, bool writes)
{
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);
    int file = open(path, writes ? O_WRONLY | O_CREAT : O_RDONLY, 0600);

    for (size_t done = 0; done < TOTAL; done += piece) {
        if (writes)
            memcpy(bytes, &done, sizeof(done));
        check((writes ? write(file, bytes, piece) : read(file, bytes, piece)) == (ssize_t)piece &&
                  memcmp(bytes, &done, sizeof(done)) == 0,
              "move a piece");
    }
    check((!writes || fsync(file) == 0) && close(file) == 0, "finish the file");
    printf("%s\t%zu\t%" PRIu64 "\n", writes ? "write" : "read", piece >> 10,
           nanoseconds(CLOCK_MONOTONIC) - start);
}

/* As a database does. */
static void time_commits(void)
{
    int file = open("1024", O_WRONLY);
    uint64_t state = 1;
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);

    for (int i = 0; i < COMMITS; i++)
        check(pwrite(file, bytes, PAGE, (off_t)(next_random(&state) % (TOTAL / PAGE) * PAGE)) ==
                      PAGE &&
                  fsync(file) == 0,
              "commit a page");
    printf("commit\t%" PRIu64 "\n", (nanoseconds(CLOCK_MONOTONIC) - start) / COMMITS);
}

int main(int argc, char **argv)
{
    check(argc == 2 && chdir(argv[1]) == 0, "enter the folder");

    bool writes = access("1024", F_OK) != 0;

    for (size_t piece = 1024; piece <= PIECE; piece *= 8) {
        char path[32];

        snprintf(path, sizeof(path), "%zu", piece);
        time_file(path, piece, writes);
    }
    if (writes)
        time_cipher();
    else
        time_commits();
    return 0;
}
