/* SPDX-License-Identifier: BSD-2-Clause */
/* Starting and awaiting child processes, for the cases. */
#ifndef TESTS_ENCLAVE_CHILDREN_H
#define TESTS_ENCLAVE_CHILDREN_H

#include <sys/wait.h>
#include <unistd.h>

#include "tests/enclave/check.h"

/* Runs the statements in a child, which then exits with 0. Gives its number. */
#define IN_CHILD(...)                                                                              \
    ({                                                                                             \
        pid_t forked = fork();                                                                     \
        CHECK(forked >= 0);                                                                        \
        if (forked == 0) {                                                                         \
            __VA_ARGS__;                                                                           \
            _exit(0);                                                                              \
        }                                                                                          \
        forked;                                                                                    \
    })

/* The exit status, or minus the signal. */
static inline int end_of(pid_t child)
{
    int status = 0;

    CHECK(waitpid(child, &status, 0) == child);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

/* For a case that changes its process for good. */
#define ISOLATED_CASE(name)                                                                        \
    static void name##_body(void);                                                                 \
    CASE(name)                                                                                     \
    {                                                                                              \
        CHECK(end_of(IN_CHILD(name##_body())) == 0);                                               \
    }                                                                                              \
    static void name##_body(void)

/* Runs the statements once in a folder that may be the host's, and once in /tmp. */
#define IN_BOTH_FOLDERS(name)                                                                      \
    static void name##_body(void);                                                                 \
    CASE(name)                                                                                     \
    {                                                                                              \
        char folders[][16] = {"caseXXXXXX", "/tmp/caseXXXXXX"};                                    \
        for (size_t i = 0; i < 2; i++)                                                             \
            CHECK(end_of(IN_CHILD(CHECK(chdir(mkdtemp(folders[i])) == 0); name##_body())) == 0);   \
    }                                                                                              \
    static void name##_body(void)

#endif
