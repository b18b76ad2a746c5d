/* SPDX-License-Identifier: BSD-2-Clause */
/* From a path to an entry. */
#ifndef RUNTIME_FILES_WALK_H
#define RUNTIME_FILES_WALK_H

#include "runtime/files/entry.h"

struct folders {
    unsigned holders;
    struct entry *root;
    struct entry *working;
    uint32_t umask;
};

enum last_link {
    LINK_FOLLOWED,
    LINK_KEPT,    /* unless a slash follows it */
    LINK_IS_NAME, /* always kept: the name is to be made or removed */
};

struct walk {
    struct entry *folder;    /* NULL if the path does not end with a name */
    struct entry *entry;     /* NULL if the folder has no such name */
    struct opening *opening; /* may be NULL */
    bool wants_folder;
    bool is_fresh;   /* the entry's status was fetched just now */
    bool is_steered; /* it has followed a link of the host */
    char name[NAME_SIZE];
};

#define WALK(name)                                                                                 \
    struct walk name SCOPED(walk_end);                                                             \
    walk_begin(&name)

static inline void walk_begin(struct walk *walk)
{
    walk->folder = walk->entry = NULL;
    walk->opening = NULL;
    walk->wants_folder = walk->is_fresh = walk->is_steered = false;
    walk->name[0] = '\0';
}

void walk_end(struct walk *walk);

/* Each gives 0, also if only the last name is missing, or an errno. */
long walk_path(struct walk *walk, struct entry *start, const char *path, enum last_link last);
/* Refuses a missing name, and a path on which the host had a say by a link. */
long walk_to_program(struct walk *walk, const char *path);
/* As walk_path, for a program's descriptor of a folder, and its address of a path. */
long walk_user_path(struct walk *walk, int folder, uint64_t address, enum last_link last);
/* Gives -ENOENT for a missing name. Heeds AT_SYMLINK_NOFOLLOW and AT_EMPTY_PATH. */
long walk_to_existing(struct walk *walk, int folder, uint64_t address, unsigned flags);

/* A program's path, from the heap. */
long path_take(char **path, uint64_t address);

struct folders *folders_copy(const struct folders *folders);
void folders_release(struct folders *folders);

#endif
