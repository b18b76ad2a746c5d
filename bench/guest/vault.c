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

#define TOTAL (4 << 20)
#define PIECE (64 << 10)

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

int main(int argc, char **argv)
{
    check(argc == 2 && chdir(argv[1]) == 0, "enter the folder");
    for (size_t piece = 1024; piece <= PIECE; piece *= 8) {
        char path[32];

        snprintf(path, sizeof(path), "%zu", piece);
        time_file(path, piece, access(path, F_OK) != 0);
    }
    time_cipher();
    return 0;
}
