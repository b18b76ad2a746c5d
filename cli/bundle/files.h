/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The files of a bundle in the making. They exist in memory only, so no name or link among them
 * can reach this machine's files. A path counts from the root, with or without a first slash.
 */
#ifndef CLI_BUNDLE_FILES_H
#define CLI_BUNDLE_FILES_H

#include <sys/stat.h>

#include "cli/cli.h"

/* mkfs.erofs has room for little more. */
#define FILES_PATH_MAX 4000

#define MODE_FOLDER  (S_IFDIR | 0755)
#define MODE_DATA    (S_IFREG | 0644)
#define MODE_PROGRAM (S_IFREG | 0755)
#define MODE_LINK    (S_IFLNK | 0777)

struct child {
    char *name;
    struct node *node;
};

struct node {
    mode_t mode;
    /* A file's bytes in the store, and its time before it came here. */
    uint64_t offset;
    uint64_t size;
    int64_t time;
    /* The name under which tar_write has put out a file that has several. */
    char *written_as;

    char *target;

    /* A folder's, in the order of strcmp. */
    struct child *children;
    size_t child_count;
    struct node *parent;
    size_t path_length;

    struct node *made_before;
};

struct files {
    struct node *root;
    struct node *made_last;
};

struct files files_create(void);
void files_free(struct files *files);

struct node *files_new_node(struct files *files, mode_t mode);
struct node *files_new_link(struct files *files, const char *target);

/*
 * Gives the node a name, making the folders above it. It replaces what had that name, but a folder
 * joins a folder, or a link to one. Gives NULL, or what is wrong with the path.
 */
const char *files_place(struct files *files, const char *path, struct node *node);
/* For the command's own paths: refuses a problem. */
void files_put(struct files *files, const char *path, struct node *node);

/* Both give NULL for nothing. files_find follows a link at the path's end. */
struct node *files_find(const struct files *files, const char *path);
struct node *files_find_name(const struct files *files, const char *path);
struct node *files_find_regular(const struct files *files, const char *path);

/* Calls back for all below a folder, each folder before its content. Follows no link. */
typedef void files_visitor(const char *path, struct node *node, void *context);
void files_visit(struct node *folder, const char *path, files_visitor *visit, void *context);

bool has_suffix(const char *text, const char *suffix);

#endif
