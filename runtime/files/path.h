/* SPDX-License-Identifier: BSD-2-Clause */
/* The working folder, and what the program's paths name. */
#ifndef RUNTIME_FILES_PATH_H
#define RUNTIME_FILES_PATH_H

#include "runtime/files/spelling.h"
#include "runtime/files/table.h"

struct path {
    char full[PATH_SIZE]; /* absolute, for the host, which follows the links in it */
    char normal[PATH_SIZE];
    const struct builtin *builtin;
};

/* What path_take last found. */
extern struct path taken_path;
extern char working_folder[PATH_SIZE];

/* Takes the working folder from the host's greeting. */
void path_init(void);
/* The normalised path of a name in the working folder. */
bool path_from_name(char *to, const char *name);

/* Looks up the program's path, from a folder's descriptor or AT_FDCWD. Gives 0 or an errno. */
long path_take(int folder, uint64_t address);
/* Puts taken_path into host->paths[index]. */
void path_give(unsigned index);

/* What a call with AT_ flags works on: a builtin, or else a slot, which may be SLOT_OF_PATH. */
struct target {
    const struct builtin *builtin;
    uint64_t slot;
    unsigned flags;
    /* Such a folder is never a link, or the host could lead realpath away from a measured file. */
    bool is_above_builtin;
};

/* With AT_EMPTY_PATH, the address may be 0. */
long path_take_target(struct target *target, int descriptor, uint64_t address, unsigned flags);

#endif
