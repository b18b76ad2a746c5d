/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/added.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/layout.h"

/* What Linux keeps of each file besides its pages. */
#define INODE_COST 1024

struct collection {
    struct added added;
    size_t capacity;
    uint64_t total;
    uint64_t limit;
};

static void count_size(struct collection *collection, const char *argument, uint64_t size)
{
    collection->total += size;
    if (collection->total > ADDED_SIZE_MAX)
        cli_refuse("%s takes the added files past the limit of 1 GiB; add fewer", argument);
    if (collection->total > collection->limit)
        cli_refuse("%s is too large: the limit for added files is %s here; raise --memory",
                   argument, cli_format_size(collection->limit));
}

static void append(struct collection *collection, struct added_file file)
{
    struct added *added = &collection->added;

    if (added->count == collection->capacity) {
        collection->capacity = 2 * collection->capacity + 16;
        added->files = reallocarray(added->files, collection->capacity, sizeof(*added->files));
    }
    if (!added->files)
        cli_refuse("out of memory; free some and try again");
    added->files[added->count++] = file;
}

static char *join(const char *folder, const char *name)
{
    return cli_format("%s%s%s", folder, *folder && *name ? "/" : "", name);
}

static bool leaves_this_folder(const char *path)
{
    char *enclosed = cli_format("/%s/", path);
    bool leaves = *path == '/' || strstr(enclosed, "/../");

    free(enclosed);
    return leaves;
}

/* Its path, for which the folders above are added too; or its last name, if it lies elsewhere. */
static const char *place_folder(struct collection *collection, const char *path)
{
    bool is_elsewhere = leaves_this_folder(path);
    char *rest = cli_format("%s", path);
    const char *place = "";

    for (const char *part; (part = strsep(&rest, "/"));) {
        if (!*part || strcmp(part, ".") == 0)
            continue;
        if (*place && !is_elsewhere)
            append(collection, (struct added_file){place, place, {.st_mode = S_IFDIR | 0755}});
        place = join(is_elsewhere ? "" : place, part);
    }

    char *real = strcmp(place, "..") == 0 ? realpath(path, NULL) : NULL;

    return real ? basename(real) : place;
}

static void add_folder(struct collection *collection, const char *path)
{
    const char *place = place_folder(collection, path);
    FTS *walk =
        fts_open((char *[]){(char *)path, NULL}, FTS_COMFOLLOW | FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    size_t left_out = 0;

    if (!walk)
        cli_refuse("cannot read %s: %s", path, strerror(errno));
    for (const FTSENT *entry; (entry = fts_read(walk));) {
        const char *inner = entry->fts_level > 0 ? entry->fts_path + strlen(path) : "";
        const struct stat *status = entry->fts_statp;
        int kind = entry->fts_info;

        if (kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS)
            cli_refuse("cannot read %s: %s; check its permissions", entry->fts_path,
                       strerror(entry->fts_errno));
        left_out += kind == FTS_DEFAULT;
        if (kind == FTS_DP || kind == FTS_DC || kind == FTS_DEFAULT || (!*place && !*inner))
            continue;

        uint64_t pages = kind == FTS_F ? (status->st_size + PAGE_SIZE - 1) / PAGE_SIZE : 0;

        count_size(collection, path, pages * PAGE_SIZE + INODE_COST);
        append(collection, (struct added_file){join(place, inner + strspn(inner, "/")),
                                               cli_format("%s", entry->fts_path), *status});
    }
    fts_close(walk);
    if (left_out > 0)
        cli_warn("left out the devices, pipes and sockets in %s (%zu)", path, left_out);
}

static void add(struct collection *collection, const char *path)
{
    struct stat status = {0};
    size_t size;

    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        add_folder(collection, path);
        return;
    }
    /* An empty file is data like any other here. */
    if (!S_ISREG(status.st_mode) || status.st_size > 0)
        close(cli_open_file(&size, path, ADDED_SIZE_MAX));
    count_size(collection, path, (uint64_t)status.st_size);
    append(collection, (struct added_file){basename(path), path, status});
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(((const struct added_file *)first)->name,
                  ((const struct added_file *)second)->name);
}

static void drop_repeats(struct added *added)
{
    size_t kept = 0;

    for (const struct added_file *file = added->files; file < added->files + added->count; file++) {
        const struct added_file *last = &added->files[kept - (kept > 0)];

        if (kept == 0 || compare_names(last, file) != 0)
            added->files[kept++] = *file;
        else if (!(S_ISDIR(last->status.st_mode) && S_ISDIR(file->status.st_mode)) &&
                 (last->status.st_dev != file->status.st_dev ||
                  last->status.st_ino != file->status.st_ino))
            cli_refuse("%s and %s would have the same name in the guest; rename one", last->path,
                       file->path);
    }
    added->count = kept;
}

struct added added_collect(const struct request *request)
{
    /* Linux unpacks into at most half of what the pool and the archive itself leave free. */
    struct collection collection = {.limit =
                                        ((request->memory - LINUX_MEMORY_MIN) / MIB / 6 + 4) * MIB};

    for (size_t i = 0; i < request->added.count; i++)
        add(&collection, request->added.items[i]);
    if (collection.added.count > 0) {
        qsort(collection.added.files, collection.added.count, sizeof(struct added_file),
              compare_names);
        drop_repeats(&collection.added);
    }
    return collection.added;
}
