/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/enclave/check.h"

extern const struct check_case __start_cases[], __stop_cases[];

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (const struct check_case *next = __start_cases; next < __stop_cases; next++) {
        if (argc > 1 && strcmp(argv[1], next->name) != 0)
            continue;
        next->run();
        printf("ok %s\n", next->name);
    }
    return 0;
}
