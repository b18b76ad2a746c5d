/* SPDX-License-Identifier: BSD-2-Clause */
/* mkfs.erofs writes the file system; the tree and the header are added here. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/bundle/image.h"
#include "cli/bundle/store.h"
#include "cli/bundle/tar.h"
#include "cli/bundle/tool.h"
#include "lib/bundle/file.h"

struct comparison {
    const struct files *files;
    /* Those among the files, less those in the image. */
    size_t names_missed;
    bool differs;
};

static uint64_t write_file_system(int file, const struct files *files)
{
    char *mkfs = cli_data_path("bundle/mkfs.erofs");
    char *time = cli_format("-T%d", IMAGE_TIME);
    char *output = cli_format("/proc/self/fd/%d", file);
    const char *arguments[] = {mkfs,   "--quiet", "--tar=f", "--sort=none",     "-b4096",
                               "-x-1", "-Uclear", time,      "-Enoinline_data", output,
                               NULL};
    struct stat status;

    unsetenv("SOURCE_DATE_EPOCH");
    fcntl(file, F_SETFD, 0);

    struct tool tool = tool_write_to(arguments, STDERR_FILENO);

    tar_write(tool.pipe, files, NULL);
    if (!tool_finish(&tool) || fstat(file, &status) != 0)
        cli_refuse("mkfs.erofs failed; check that TMPDIR has room for twice the bundle");
    free(output);
    free(time);
    free(mkfs);
    return status.st_size / BUNDLE_BLOCK_SIZE;
}

static bool has_content(const struct node *file, const uint8_t *bytes)
{
    uint8_t buffer[1 << 16];

    for (uint64_t done = 0; done < file->size; done += sizeof(buffer)) {
        size_t count = file->size - done < sizeof(buffer) ? file->size - done : sizeof(buffer);

        store_read(file, done, buffer, count);
        if (memcmp(buffer, bytes + done, count) != 0)
            return false;
    }
    return true;
}

static void compare_entry(const struct image_entry *entry, void *context)
{
    struct comparison *comparison = context;
    const struct node *node = files_find_name(comparison->files, entry->path);

    comparison->names_missed--;
    if (!node || node->mode != entry->inode.mode ||
        (S_ISLNK(node->mode) && strcmp(node->target, entry->content) != 0) ||
        (S_ISREG(node->mode) &&
         (node->size != entry->inode.size || !has_content(node, entry->content))))
        comparison->differs = true;
}

static void count_name(const char *path, struct node *node, void *count)
{
    (void)path;
    (void)node;
    ++*(size_t *)count;
}

/* mkfs.erofs does not report every write that fails. */
static void read_back(const struct image *image, const struct files *files)
{
    struct comparison comparison = {.files = files};

    files_visit(files->root, "", count_name, &comparison.names_missed);
    if (!image_visit(image, compare_entry, &comparison) || comparison.differs ||
        comparison.names_missed != 0)
        cli_refuse("mkfs.erofs did not write what it was given; check that TMPDIR has room for "
                   "twice the bundle");
}

struct image image_build(const struct files *files, const char *name)
{
    int file = temporary_file();
    struct image image = {.name = name, .header.version = BUNDLE_VERSION};

    memcpy(image.header.magic, BUNDLE_MAGIC, sizeof(image.header.magic));
    image.header.image_blocks = write_file_system(file, files);
    image.file.size = (bundle_block_count(&image.header) + 1) * BUNDLE_BLOCK_SIZE;

    int error = posix_fallocate(file, 0, image.file.size);

    if (error)
        refuse_temporary_file(error);
    image.file.bytes = mmap(NULL, image.file.size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (image.file.bytes == MAP_FAILED)
        refuse_temporary_file(errno);
    close(file);
    read_back(&image, files);
    bundle_write_tree(&image.header, image.file.bytes);
    memcpy(image.file.bytes + bundle_block_count(&image.header) * BUNDLE_BLOCK_SIZE, &image.header,
           sizeof(image.header));
    return image;
}
