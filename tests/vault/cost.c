/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * In an enclave with the vault `secret` and the granted folder `plain`, under a clock that counts
 * instructions: the vault's cost, over that of the cipher alone plus a plain file.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "lib/vault/cipher.h"

#define TOTAL (4 << 20)
#define PIECE (64 << 10)

static uint8_t bytes[PIECE];

static double now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

static double cost_of_cipher(void)
{
    static const uint8_t zeros[VAULT_KEY_SIZE];
    uint8_t tag[VAULT_TAG_SIZE];
    double start = now();

    for (size_t done = 0; done < TOTAL; done += PIECE)
        vault_encrypt(bytes, tag, bytes, PIECE, &(struct vault_cipher){zeros, zeros, NULL, 0});
    return now() - start;
}

static double cost_of_file(const char *path, size_t piece, bool writes)
{
    double start = now();
    int file = open(path, writes ? O_WRONLY | O_CREAT | O_TRUNC : O_RDONLY, 0600);

    for (size_t done = 0; done < TOTAL; done += piece)
        if ((writes ? write(file, bytes, piece) : read(file, bytes, piece)) != (ssize_t)piece)
            err(1, "%s", path);
    if ((writes && fsync(file) != 0) || close(file) != 0 || (!writes && unlink(path) != 0))
        err(1, "%s", path);
    return now() - start;
}

int main(void)
{
    double cipher = cost_of_cipher();

    printf("cipher: %.1f instructions a byte\n", cipher / TOTAL);
    for (size_t piece = PIECE; piece >= 1024; piece /= 8)
        for (int writes = 1; writes >= 0; writes--)
            printf("%s %zu bytes at a time: %.2f\n", writes ? "write" : "read", piece,
                   cost_of_file("secret/file", piece, writes) /
                       (cipher + cost_of_file("plain/file", piece, writes)));
    return 0;
}
