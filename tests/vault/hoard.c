/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * In an enclave with the vault `hoard`. Its input is "write COUNT" or "read COUNT", and it writes
 * or checks so many files. Each page starts with its file's number and its own.
 */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* 10,000 of these are just over 1 GiB. */
#define PAGES 27

static struct page {
    uint64_t file;
    uint64_t index;
    uint8_t rest[4080];
} expected[PAGES], found[PAGES + 1];

int main(void)
{
    char order[32] = "";
    char path[32];

    if (!fgets(order, sizeof(order), stdin) || !strchr(order, ' '))
        errx(1, "no order");

    int writes = order[0] == 'w';
    long count = strtol(strchr(order, ' '), NULL, 10);

    for (long number = 0; number < count; number++) {
        snprintf(path, sizeof(path), "hoard/%ld", number);
        for (size_t i = 0; i < PAGES; i++)
            expected[i].file = number, expected[i].index = i;

        int file = open(path, writes ? O_WRONLY | O_CREAT : O_RDONLY, 0600);
        ssize_t size =
            writes ? write(file, expected, sizeof(expected)) : read(file, found, sizeof(found));

        if (size != sizeof(expected) || close(file) != 0)
            err(1, "%s", path);
        if (!writes && memcmp(found, expected, sizeof(expected)) != 0)
            errx(1, "%s has other bytes", path);
    }
    return 0;
}
