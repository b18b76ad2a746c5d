/* SPDX-License-Identifier: BSD-2-Clause */
#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <limits.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/bundle/sources.h"
#include "cli/bundle/store.h"

/* A file with several names. */
struct shared {
    dev_t device;
    ino_t number;
    struct node *node;
};

static int compare_shared(const void *left, const void *right)
{
    const struct shared *a = left;
    const struct shared *b = right;

    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static int compare_names(const FTSENT **left, const FTSENT **right)
{
    return strcmp((*left)->fts_name, (*right)->fts_name);
}

static _Noreturn void refuse_file(const char *path, int error)
{
    cli_refuse("cannot read %s: %s; check the path and its permissions", printable(path),
               strerror(error));
}

static struct node *read_file(struct import *import, const FTSENT *entry)
{
    const struct stat *status = entry->fts_statp;
    struct node *node =
        files_new_node(import->files, status->st_mode & S_IXUSR ? MODE_PROGRAM : MODE_DATA);
    int file = open(entry->fts_path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    FILE *stream = file < 0 ? NULL : fdopen(file, "r");

    if (!stream)
        refuse_file(entry->fts_path, errno);
    if (!store_append_stream(node, stream, status->st_size) || getc(stream) != EOF)
        cli_refuse("%s changed while it was read, or is no ordinary file; try again without it",
                   printable(entry->fts_path));
    fclose(stream);
    node->time = status->st_mtime;
    return node;
}

static struct node *read_shared_file(struct import *import, const FTSENT *entry, void **seen)
{
    struct shared *key = cli_allocate(sizeof(*key));

    *key = (struct shared){entry->fts_statp->st_dev, entry->fts_statp->st_ino, NULL};

    struct shared **found = tsearch(key, seen, compare_shared);

    if (!found)
        cli_refuse("out of memory; free some and try again");
    if (*found == key)
        key->node = read_file(import, entry);
    else
        free(key);
    return (*found)->node;
}

static struct node *make_node(struct import *import, const FTSENT *entry, void **seen)
{
    char target[PATH_MAX] = "";

    switch (entry->fts_info) {
    case FTS_D:
        return files_new_node(import->files, MODE_FOLDER);
    case FTS_DP:
        return NULL;
    case FTS_F:
        return entry->fts_statp->st_nlink > 1 ? read_shared_file(import, entry, seen)
                                              : read_file(import, entry);
    case FTS_SL:
        if (readlink(entry->fts_path, target, sizeof(target) - 1) < 0)
            refuse_file(entry->fts_path, errno);
        return files_new_link(import->files, target);
    case FTS_DEFAULT:
        import->special_count++;
        return NULL;
    default:
        refuse_file(entry->fts_path, entry->fts_errno ? entry->fts_errno : ELOOP);
    }
}

void import_folder(struct import *import, const char *output)
{
    char *top = cli_format("%s/.", import->name);
    struct stat status;
    struct stat old_output = {0};
    void *seen = NULL;

    if (stat(import->name, &status) != 0)
        refuse_file(import->name, errno);
    if (!S_ISDIR(status.st_mode))
        cli_refuse("%s is not a folder; give an archive with --tar", import->name);
    stat(output, &old_output);

    FTS *walk = fts_open((char *[]){top, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, compare_names);

    for (const FTSENT *entry; walk && (entry = fts_read(walk));) {
        if (entry->fts_info == FTS_F && entry->fts_statp->st_dev == old_output.st_dev &&
            entry->fts_statp->st_ino == old_output.st_ino)
            continue;

        struct node *node = make_node(import, entry, &seen);
        char *path = cli_format("%s%s", import->place, entry->fts_path + strlen(top));
        const char *problem = node ? files_place(import->files, path, node) : NULL;

        if (problem)
            cli_refuse("%s in the bundle %s", printable(path), problem);
        free(path);
    }
    if (!walk || errno)
        refuse_file(import->name, errno);
    fts_close(walk);
    tdestroy(seen, free);
    free(top);
}
