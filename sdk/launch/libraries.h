/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding the interpreter and libraries of a dynamic program, as ld.so will in the enclave. */
#ifndef SDK_LAUNCH_LIBRARIES_H
#define SDK_LAUNCH_LIBRARIES_H

#include "sdk/failure.h"

struct library {
    /*
     * Where the enclave must show the file. It has no "." and no ".." but at its start. It is
     * relative to the working folder if it comes from $ORIGIN of a program with a relative name, or
     * from a relative folder in a search path.
     */
    char *path;
    /* The file to read on this machine. */
    char *source;
};

/* The interpreter, then the libraries in the order of loading. Empty for a static program. */
struct libraries {
    size_t count;
    struct library *list;
};

/*
 * `program` is the name that the enclave knows it by, too. `environment` is the enclave's, ends
 * with NULL, and may be NULL. Absolute paths are looked up under `sysroot`; NULL stands for "/".
 * A file that is no riscv64 program gives an empty list: judging it is the caller's job.
 */
bool libraries_find(struct libraries *libraries, const char *program,
                    const char *const *environment, const char *sysroot,
                    struct dorami_error *error);

/* Also takes a list that failed, or is all zero. */
void libraries_free(struct libraries *libraries);

#endif
