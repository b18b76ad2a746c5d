/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/vault/cases.h"

extern const struct test_case __start_cases[], __stop_cases[];

unsigned effort = 1;

int main(int count, char **arguments)
{
    if (count > 2)
        effort = (unsigned)strtoul(arguments[2], NULL, 10);
    for (const struct test_case *at = __start_cases; count > 1 && at < __stop_cases; at++)
        if (strcmp(at->name, arguments[1]) == 0) {
            at->run();
            return 0;
        }
    fprintf(stderr, "usage: %s CASE [EFFORT]\n", arguments[0]);
    return 2;
}
