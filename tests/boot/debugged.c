/* SPDX-License-Identifier: BSD-2-Clause */
/* For gdb: it runs once on Linux and once in an enclave, at the same addresses. */
#include <stdio.h>
#include <stdlib.h>

int square(int number);

__attribute__((noinline)) int square(int number)
{
    return number * number;
}

int main(int argc, char **argv)
{
    printf("%d\n", square(argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0));
    return 0;
}
