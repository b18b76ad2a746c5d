/* SPDX-License-Identifier: BSD-2-Clause */
/* Each program runs the case that its argument names. */
#ifndef TESTS_VAULT_CASES_H
#define TESTS_VAULT_CASES_H

#include "tests/vault/model.h"

struct test_case {
    const char *name;
    void (*run)(void);
};

#define CASE(function)                                                                             \
    static void function(void);                                                                    \
    static const struct test_case function##_case                                                  \
        __attribute__((used, section("cases"), aligned(8))) = {#function, function};               \
    static void function(void)

/* A second argument multiplies the length of the random cases. */
extern unsigned effort;

#endif
