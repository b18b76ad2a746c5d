/* SPDX-License-Identifier: BSD-2-Clause */
/* Linux unpacks one cpio archive after another, so the user's files follow the built one. */
#include "cli/boot/initramfs.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/boot/files.h"

#define ADDED_SIZE_MAX (1024 * MIB)

static void align_archive(int archive)
{
    memory_file_append(archive, "\0\0\0", (size_t)-lseek(archive, 0, SEEK_CUR) % 4);
}

static void append_header(int archive, const char *name, const struct stat *status)
{
    char *header = cli_format("070701%08x%08x%016x%08x%08x%08x%032x%08zx%08x%s", 0, status->st_mode,
                              0, 1, (uint32_t)status->st_mtime, (uint32_t)status->st_size, 0,
                              strlen(name) + 1, 0, name);

    memory_file_append(archive, header, strlen(header) + 1);
    align_archive(archive);
    free(header);
}

static void append_contents(int archive, const char *path, size_t expected)
{
    size_t left;
    int file = cli_open_file(&left, path, ADDED_SIZE_MAX);

    if (expected && left != expected)
        cli_refuse("%s changed while it was read; try again", path);
    while (left > 0) {
        ssize_t count = sendfile(archive, file, NULL, left);

        if (count <= 0)
            cli_refuse("cannot copy %s: %s", path, count ? strerror(errno) : "it was cut short");
        left -= (size_t)count;
    }
    close(file);
    align_archive(archive);
}

/* An empty file is data like any other here. */
static struct stat examine(const char *path)
{
    struct stat status = {0};
    size_t size;

    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > 0)
        close(cli_open_file(&size, path, ADDED_SIZE_MAX));
    return status;
}

/* Linux unpacks into at most half of what the pool and the archive itself leave free. */
static void check_added(const struct request *request)
{
    const struct list *added = &request->added;
    uint64_t limit = ((request->memory - LINUX_MEMORY_MIN) / MIB / 6 + 4) * MIB;
    uint64_t total = 0;

    for (size_t i = 0; i < added->count; i++) {
        const char *path = added->items[i];

        total += (uint64_t)examine(path).st_size;
        if (total > ADDED_SIZE_MAX)
            cli_refuse("%s takes the added files past the limit of 1 GiB; add fewer", path);
        if (total > limit)
            cli_refuse("%s is too large: the limit for added files is %s here; raise --memory",
                       path, cli_format_size(limit));
        for (size_t j = 0; j < i; j++)
            if (!strcmp(basename(path), basename(added->items[j])) &&
                strcmp(path, added->items[j]) != 0)
                cli_refuse("%s and %s would have the same name in the guest; rename one",
                           added->items[j], path);
    }
}

char *initramfs_build(const struct request *request)
{
    check_added(request);

    int archive = memory_file_create();
    char *built = cli_data_path("guest/initramfs.cpio");

    append_contents(archive, built, 0);
    free(built);
    for (size_t i = 0; i < request->added.count; i++) {
        const char *path = request->added.items[i];
        struct stat status = examine(path);
        char *name = cli_format("root/%s", basename(path));

        append_header(archive, name, &status);
        if (status.st_size > 0)
            append_contents(archive, path, (size_t)status.st_size);
        free(name);
    }
    /* Linux boots on after running out of memory here; the guest then misses this file. */
    append_header(archive, "unpacked", &(struct stat){.st_mode = S_IFREG});
    append_header(archive, "TRAILER!!!", &(struct stat){0});
    return memory_file_path(archive);
}
