/* SPDX-License-Identifier: BSD-2-Clause */
/* An ordinary program: nothing in it knows of enclaves. */
#include <stdio.h>

int main(int argc, char **argv)
{
    printf("Hello, %s!\n", argc > 1 ? argv[1] : "enclave");
    return 0;
}
