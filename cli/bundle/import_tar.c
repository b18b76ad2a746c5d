/* SPDX-License-Identifier: BSD-2-Clause */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/bundle/sources.h"
#include "cli/bundle/store.h"
#include "cli/bundle/tar.h"
#include "cli/bundle/tool.h"

static bool goes_up(const char *path)
{
    return !strcmp(path, "..") || !strncmp(path, "../", 3) || strstr(path, "/../") ||
           has_suffix(path, "/..");
}

static struct node *find_earlier(const struct import *import, const char *name)
{
    char *path = cli_format("%s/%s", import->place, name);
    struct node *node = goes_up(name) ? NULL : files_find_name(import->files, path);

    free(path);
    return node && !S_ISDIR(node->mode) ? node : NULL;
}

static const char *make_node(struct import *import, const struct tar_entry *entry, FILE *stream,
                             struct node **node)
{
    switch (entry->type) {
    case TAR_FILE:
        *node = files_new_node(import->files, entry->mode & S_IXUSR ? MODE_PROGRAM : MODE_DATA);
        (*node)->time = entry->time;
        return store_append_stream(*node, stream, entry->size) ? NULL : "is cut short";
    case TAR_FOLDER:
        *node = files_new_node(import->files, MODE_FOLDER);
        return NULL;
    case TAR_LINK:
        *node = files_new_link(import->files, entry->target);
        return entry->target[0] ? NULL : "is a link to nothing";
    case TAR_HARD_LINK:
        *node = find_earlier(import, entry->target);
        return *node ? NULL : "is a hard link to no file that came before";
    default:
        import->special_count++;
        return NULL;
    }
}

static const char *take_entry(struct import *import, const struct tar_entry *entry, FILE *stream)
{
    bool is_unwanted =
        import->is_unwanted && import->is_unwanted(entry->path, entry->type == TAR_FOLDER);
    struct node *node = NULL;

    if (goes_up(entry->path))
        return "has \"..\" in its name, which a root's files never need";
    if (is_unwanted && entry->size == 0)
        return NULL;

    const char *problem = make_node(import, entry, stream, &node);

    if (problem || !node || is_unwanted)
        return problem;

    char *path = cli_format("%s/%s", import->place, entry->path);

    problem = files_place(import->files, path, node);
    free(path);
    return problem;
}

char *import_tar(struct import *import, FILE *stream)
{
    struct tar_entry entry = {0};
    char rest[1 << 16];

    for (;;) {
        const char *problem = tar_read_entry(stream, &entry);

        if (problem)
            return cli_format("%s %s", import->name, problem);
        if (entry.type == TAR_END)
            break;
        problem = take_entry(import, &entry, stream);
        if (problem) {
            char *path = printable(entry.path);
            char *message = cli_format("%s in %s %s", path, import->name, problem);

            free(path);
            return message;
        }
    }
    /* Whatever writes the stream must get to its end, where it has its checksum. */
    while (!feof(stream) && !ferror(stream))
        (void)!fread(rest, 1, sizeof(rest), stream);
    return NULL;
}

/* Gives the program that unpacks the file, or NULL if it needs none. */
static const char *choose_unpacker(int file, const char *name)
{
    static const char *const unpackers[] = {"gzip", "xz", "zstd", "bzip2"};
    uint8_t start[TAR_BLOCK_SIZE];
    ssize_t size = pread(file, start, sizeof(start), 0);
    const char *kind = cli_describe_foreign((struct blob){start, size < 0 ? 0 : size});

    if (!kind ||
        (size == sizeof(start) && !memcmp(((struct tar_header *)start)->magic, "ustar", 5)))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(unpackers); i++)
        if (!strncmp(kind, unpackers[i], strlen(unpackers[i])))
            return unpackers[i];
    cli_refuse("%s is %s; %s", name, kind,
               strstr(kind, "Debian") ? "give it with --package" : "--tar takes a tar archive");
}

static int open_archive(struct import *import)
{
    bool is_input = !strcmp(import->name, "-");
    struct stat status;
    size_t size;

    if (is_input) {
        import->name = "standard input";
        if (isatty(STDIN_FILENO))
            cli_refuse("--tar - reads standard input, which is a terminal; pipe an archive in");
        return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
    }
    if (stat(import->name, &status) == 0 && S_ISDIR(status.st_mode))
        cli_refuse("%s is a folder; give it with --folder", import->name);
    if (stat(import->name, &status) == 0 && S_ISFIFO(status.st_mode))
        return open(import->name, O_RDONLY | O_CLOEXEC);
    return cli_open_file(&size, import->name, SIZE_MAX);
}

/* `docker save` and its like write the layers of an image, each an archive of its own. */
static bool is_saved_image(const struct import *import)
{
    return find_earlier(import, "oci-layout") ||
           (find_earlier(import, "manifest.json") && find_earlier(import, "repositories"));
}

void import_tar_file(struct import *import)
{
    int file = open_archive(import);
    const char *unpacker = choose_unpacker(file, import->name);
    struct tool tool = {0};

    if (unpacker)
        tool = tool_read_from((const char *[]){unpacker, "-dc", NULL}, file);

    FILE *stream = unpacker ? tool.pipe : fdopen(file, "r");

    if (!stream)
        cli_refuse("cannot read %s: %s", import->name, strerror(errno));

    char *problem = import_tar(import, stream);
    bool has_ended = feof(stream);

    if (unpacker && !tool_finish(&tool) && has_ended)
        cli_refuse("%s could not unpack %s", unpacker, import->name);
    if (problem)
        cli_refuse("%s", problem);
    if (!unpacker)
        fclose(stream);
    else
        close(file);
    if (is_saved_image(import))
        cli_refuse("%s is a container's image, in layers; make a container of it and give that "
                   "container's export",
                   import->name);
}
