/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Prints how many pages it can map, and then a dot for each more that it can touch, until it is
 * killed. With an argument it just says that it is ready, and waits.
 */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define PAGE 4096L

static char *map(long pages, int flags)
{
    return mmap(NULL, pages * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1,
                0);
}

int main(int argc, char **argv)
{
    volatile char *unreserved = map(PAGE, MAP_NORESERVE);
    long count = 0;

    if (argc > 1)
        return dprintf(STDOUT_FILENO, "%s\n", argv[1]) < 0 || pause();
    for (long pages = 64; pages > 0; pages /= 8)
        for (volatile char *bytes; (bytes = map(pages, 0)) != MAP_FAILED; count += pages)
            for (long i = 0; i < pages; i++)
                bytes[i * PAGE] = 1;
    dprintf(STDOUT_FILENO, "%ld ", count);
    do
        *(unreserved += PAGE) = 1;
    while (write(STDOUT_FILENO, ".", 1) == 1);
    return 1;
}
