/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/report.h"

#include <inttypes.h>
#include <stdlib.h>

#include "cli/bundle/sources.h"

struct damage {
    uint64_t block;
    char *path;
};

static void count_file(const struct image_entry *entry, void *count)
{
    *(size_t *)count += S_ISREG(entry->inode.mode);
}

void report_summary(const struct image *image, bool as_json)
{
    size_t count = 0;

    image_visit(image, count_file, &count);
    if (as_json)
        printf("{\"version\": %" PRIu64 ", \"size\": %zu, \"files\": %zu, \"root\": \"",
               image->header.version, image->file.size, count);
    else
        printf("%s: %zu file%s, %zu MiB, root ", image->name, count, count == 1 ? "" : "s",
               ((image->file.size - 1) >> 20) + 1);
    cli_print_hex(image->header.root, sizeof(image->header.root));
    puts(as_json ? "\"}" : "");
}

static void find_owner(const struct image_entry *entry, void *context)
{
    struct damage *damage = context;
    uint64_t index = damage->block - entry->inode.first_block;

    if (!damage->path && S_ISREG(entry->inode.mode) && entry->inode.size > 0 &&
        index <= (entry->inode.size - 1) / BUNDLE_BLOCK_SIZE)
        damage->path = printable(entry->path);
}

static bool is_intact(const struct image *image)
{
    struct damage damage = {image_find_changed_block(image), NULL};
    bool is_sound = image_visit(image, find_owner, &damage);

    if (damage.block != BUNDLE_NO_PARENT)
        cli_warn("%s was changed: block %" PRIu64 "%s%s does not match its hash; make or copy the "
                 "bundle again",
                 image->name, damage.block, damage.path ? " in " : "",
                 damage.path ? damage.path : "");
    else if (!is_sound)
        cli_warn("%s matches its hashes, but its file system is not one that 'dorami bundle' makes",
                 image->name);
    free(damage.path);
    return is_sound && damage.block == BUNDLE_NO_PARENT;
}

int report_check(const char *path, bool as_json)
{
    struct image image = image_open(path);

    if (!is_intact(&image))
        return EXIT_FINDING;
    report_summary(&image, as_json);
    return EXIT_SUCCESS;
}

static void print_entry(const struct image_entry *entry, void *context)
{
    mode_t mode = entry->inode.mode;
    char *path = printable(entry->path);
    char *target = printable(S_ISLNK(mode) ? entry->content : "");

    (void)context;
    printf("%c %04o %10" PRIu64 " %s%s%s\n",
           S_ISDIR(mode)   ? 'd'
           : S_ISLNK(mode) ? 'l'
                           : '-',
           mode & 07777, S_ISREG(mode) ? entry->inode.size : 0, path, *target ? " -> " : "",
           target);
    free(target);
    free(path);
}

int report_list(const char *path)
{
    struct image image = image_open(path);

    return is_intact(&image) && image_visit(&image, print_entry, NULL) ? EXIT_SUCCESS
                                                                       : EXIT_FINDING;
}
