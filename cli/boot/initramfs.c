/* SPDX-License-Identifier: BSD-2-Clause */
/* Linux unpacks one cpio archive after another, so the user's files follow the built one. */
#include "cli/boot/initramfs.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/boot/files.h"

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

static void append_file(int archive, const struct added_file *file)
{
    char *name = cli_format("root/%s", file->name);
    struct stat status = file->status;
    char target[PATH_MAX];

    if (S_ISLNK(status.st_mode))
        status.st_size = readlink(file->path, target, sizeof(target));
    else if (!S_ISREG(status.st_mode))
        status.st_size = 0;
    if (status.st_size < 0)
        cli_refuse("cannot read %s: %s", file->path, strerror(errno));
    append_header(archive, name, &status);
    if (S_ISLNK(status.st_mode)) {
        memory_file_append(archive, target, (size_t)status.st_size);
        align_archive(archive);
    } else if (status.st_size > 0) {
        append_contents(archive, file->path, (size_t)status.st_size);
    }
    free(name);
}

char *initramfs_build(const struct added *added)
{
    int archive = memory_file_create();
    char *built = cli_data_path("guest/initramfs.cpio");

    append_contents(archive, built, 0);
    free(built);
    for (size_t i = 0; i < added->count; i++)
        append_file(archive, &added->files[i]);
    /* Linux boots on after running out of memory here; the guest then misses this file. */
    append_header(archive, "unpacked", &(struct stat){.st_mode = S_IFREG});
    append_header(archive, "TRAILER!!!", &(struct stat){0});
    return memory_file_path(archive);
}
