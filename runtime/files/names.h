/* SPDX-License-Identifier: BSD-2-Clause */
/* Opening, making, moving and removing names, at the end of a walk. Each gives 0 or an errno. */
#ifndef RUNTIME_FILES_NAMES_H
#define RUNTIME_FILES_NAMES_H

#include "runtime/files/file.h"
#include "runtime/files/walk.h"

enum {
    RENAME_NO_REPLACING = 1,
    RENAME_EXCHANGING = 2
};

/* Takes the flags and the mode of openat. */
long name_open(struct walk *walk, unsigned flags, uint32_t mode, struct file **opened);
/* Applies the umask, and sets the walk's entry. */
long name_create(struct walk *walk, struct creation creation);
long name_link(struct walk *walk, struct entry *old);
long name_remove(const struct walk *walk, bool is_folder);
long name_rename(const struct walk *from, const struct walk *to, unsigned flags);

#endif
