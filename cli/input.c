/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding and reading files, and naming the wrong ones. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/cli.h"

static const char *describe_irregular(mode_t mode)
{
    if (S_ISDIR(mode))
        return "a folder; name a file in it";
    if (S_ISFIFO(mode) || S_ISSOCK(mode))
        return "a pipe or socket; save its contents in a regular file";
    return "a device; name a regular file";
}

int cli_open_file(size_t *size, const char *path, size_t limit)
{
    struct stat status;

    if (strcmp(path, "-") == 0 && access(path, F_OK) != 0)
        cli_refuse("this input cannot be standard input; save it in a regular file");
    /* Merely opening a pipe or a device can block, or have an effect. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        cli_refuse("%s is %s", path, describe_irregular(status.st_mode));

    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

    if (file < 0 || fstat(file, &status) < 0)
        cli_refuse("cannot read %s: %s; check the path and its permissions", path, strerror(errno));
    *size = (size_t)status.st_size;
    if (*size == 0)
        cli_refuse("%s is empty; build or copy it again", path);
    if (*size > limit)
        cli_refuse("%s is too large: %zu bytes, and the limit is %s; is it the right file?", path,
                   *size, cli_format_size(limit));
    return file;
}

struct blob cli_read_file(const char *path, size_t limit)
{
    struct blob blob;
    int file = cli_open_file(&blob.size, path, limit);

    blob.bytes = cli_allocate(blob.size + 1);
    for (size_t done = 0; done < blob.size;) {
        ssize_t count = read(file, blob.bytes + done, blob.size - done);

        if (count <= 0)
            cli_refuse("cannot read %s: %s", path, count ? strerror(errno) : "it was cut short");
        done += (size_t)count;
    }
    close(file);
    return blob;
}

#define SIGNATURE(offset, magic, name)                                                             \
    {                                                                                              \
        offset, sizeof(magic) - 1, magic, name                                                     \
    }

static const struct signature {
    size_t offset;
    size_t size;
    const char *magic;
    const char *name;
} signatures[] = {
    SIGNATURE(0, "\x1F\x8B\x08", "gzip-compressed"),
    SIGNATURE(0, "\xFD\x37zXZ\0", "xz-compressed"),
    SIGNATURE(0, "\x28\xB5\x2F\xFD", "zstd-compressed"),
    SIGNATURE(4, "1AY&SY", "bzip2-compressed"),
    SIGNATURE(0, "\x04\x22\x4D\x18", "lz4-compressed"),
    SIGNATURE(0, "\x02\x21\x4C\x18", "lz4-compressed"),
    SIGNATURE(0, "\x89LZO\0", "lzo-compressed"),
    SIGNATURE(0, "\x5D\0\0\x80\0", "lzma-compressed"),
    SIGNATURE(0, "PK\x03\x04", "a compressed zip archive"),
    SIGNATURE(0, "7z\xBC\xAF\x27\x1C", "a compressed 7z archive"),
    SIGNATURE(257, "ustar", "a tar archive"),
    SIGNATURE(0, "!<arch>\ndebian", "a Debian package"),
    SIGNATURE(0, "!<arch>\n", "a static library"),
    SIGNATURE(0, "#!", "a script"),
    SIGNATURE(0, "\xEF\xBB\xBF#!", "a script"),
    SIGNATURE(0, "\xD0\x0D\xFE\xED", "a device tree or FIT image"),
    SIGNATURE(56, "RSC\x05", "a Linux kernel image"),
    SIGNATURE(56, "ARM\x64", "a Linux kernel for arm64"),
    SIGNATURE(514, "HdrS", "a Linux kernel for x86"),
    SIGNATURE(0, "MZ\x90\0", "a Windows program"),
    SIGNATURE(0, "\xCF\xFA\xED\xFE", "a macOS program"),
    SIGNATURE(0, "version https://git-lfs", "a Git LFS pointer"),
    SIGNATURE(0, "<!DOCTYPE", "a web page"),
    SIGNATURE(0, "<!doctype", "a web page"),
    SIGNATURE(0, "<html", "a web page"),
};

const char *cli_describe_foreign(struct blob file)
{
    if (file.size >= 4 && !memcmp(file.bytes, "\177ELF", 4))
        return NULL;
    for (const struct signature *s = signatures; s < signatures + COUNT_OF(signatures); s++)
        if (file.size >= s->offset + s->size && !memcmp(file.bytes + s->offset, s->magic, s->size))
            return s->name;
    return NULL;
}

char *cli_data_path(const char *name)
{
    char *program = realpath("/proc/self/exe", NULL);

    if (!program)
        cli_refuse("cannot find this program's folder: %s; is /proc mounted?", strerror(errno));

    /* PREFIX/bin/dorami keeps its files in PREFIX/lib/dorami, build/bin/dorami in build. */
    const char *prefix = dirname(dirname(program));
    char *path = cli_format("%s/lib/dorami/%s", strcmp(prefix, "/") ? prefix : "", name);

    if (access(path, F_OK) != 0) {
        free(path);
        path = cli_format("%s/%s", prefix, name);
    }
    if (access(path, F_OK) != 0)
        cli_refuse("%s is in neither %s nor %s/lib/dorami; run 'make', or install DORAMI again",
                   name, prefix, prefix);
    free(program);
    return path;
}
