/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Putting the enclave's tree of files together. Each folder on the way to a place is fixed, so
 * nothing that the host or the program does later can lead a path away from it.
 */
#ifndef RUNTIME_SYSTEMS_PLACES_H
#define RUNTIME_SYSTEMS_PLACES_H

#include "runtime/files/entry.h"

struct places {
    const char *working_folder;
    const char *grants; /* their places, if those are measured */
    const char *vault;
    bool has_new_vault;
    const struct launch_file *files;
    const char *file_names;
};

/*
 * Sets the current process's folders, and ends the enclave on failure. Gives the entry of the
 * program, or NULL if that is in a bundle.
 */
struct entry *places_build(const struct places *places);
/* Stores the changed pages of all files. Gives an errno if the vault has lost any. */
long places_save(void);

#endif
