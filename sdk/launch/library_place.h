/* SPDX-License-Identifier: BSD-2-Clause */
/* A file or folder by its two names: in the enclave, and on this machine. */
#ifndef SDK_LAUNCH_LIBRARY_PLACE_H
#define SDK_LAUNCH_LIBRARY_PLACE_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* Each function gives false where a name would be too long, as ld.so then finds nothing. */
struct library_place {
    char path[PATH_MAX];
    char source[PATH_MAX];
    /* Whether `source` counts from the sysroot. */
    bool in_sysroot;
};

/*
 * Reads one item of a search path, with $ORIGIN and $LIB in it. `holder` is the file whose folder
 * is $ORIGIN, or NULL to take the text as it is.
 */
bool library_place_parse(struct library_place *place, const char *text, size_t length,
                         const struct library_place *holder);

bool library_place_descend(struct library_place *place, const char *name);

/* The name by which to open the place. Links under the sysroot stay under it. */
bool library_place_resolve(char name[PATH_MAX], const struct library_place *place,
                           const char *sysroot);

/* Takes ".", ".." and doubled slashes out of a path, but for the ".." at a relative one's start. */
void library_path_tidy(char *path);

#endif
