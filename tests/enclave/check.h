/* SPDX-License-Identifier: BSD-2-Clause */
/* A test program is a table of cases. It runs those that its arguments name, or else all. */
#ifndef TESTS_ENCLAVE_CHECK_H
#define TESTS_ENCLAVE_CHECK_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)   check(condition, #condition, __FILE__, __LINE__)
#define FAILS(call, error) CHECK((errno = 0, (long)(call) == -1 && errno == (error)))

#define CASE(name)                                                                                 \
    static void name(void);                                                                        \
    static const struct check_case name##_case                                                     \
        __attribute__((used, section("cases"))) = {#name, name};                                   \
    static void name(void)

#define PAGE     4096L
#define MEBIBYTE (1L << 20)

struct check_case {
    const char *name;
    void (*run)(void);
};

static inline void check(int holds, const char *text, const char *file, int line)
{
    if (holds)
        return;
    printf("%s:%d: %s (errno %d)\n", file, line, text, errno);
    exit(1);
}

#endif
