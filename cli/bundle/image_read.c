/* SPDX-License-Identifier: BSD-2-Clause */
/* Checking and walking a bundle from anyone. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/bundle/image.h"
#include "lib/bundle/erofs.h"
#include "lib/bundle/file.h"

#define SLOTS_PER_BLOCK (BUNDLE_BLOCK_SIZE / EROFS_SLOT_SIZE)

struct walk {
    struct bundle bundle;
    image_visitor *visit;
    void *context;
    /* A bit for each inode's number. A folder with two names could make the walk endless. */
    uint8_t *entered;
    char path[FILES_PATH_MAX + 1];
};

struct image image_open(const char *path)
{
    struct image image = {.name = path};
    int file = cli_open_file(&image.file.size, path, SIZE_MAX);
    uint8_t start[1024];
    const char *problem;

    if (!bundle_file_read_header(file, &image.header, &problem)) {
        ssize_t size = pread(file, start, sizeof(start), 0);
        const char *foreign = cli_describe_foreign((struct blob){start, size < 0 ? 0 : size});

        if (foreign)
            cli_refuse("%s is %s, not a bundle", path, foreign);
        cli_refuse("%s %s", path, problem);
    }
    image.file.bytes = mmap(NULL, image.file.size, PROT_READ, MAP_PRIVATE, file, 0);
    if (image.file.bytes == MAP_FAILED)
        cli_refuse("cannot read %s: %s", path, strerror(errno));
    close(file);
    return image;
}

static const void *block_at(void *bytes, uint64_t block)
{
    return (const uint8_t *)bytes + block * BUNDLE_BLOCK_SIZE;
}

uint64_t image_find_changed_block(const struct image *image)
{
    for (uint64_t block = bundle_block_count(&image->header); block-- > 0;) {
        uint64_t parent = bundle_link(&image->header, block).parent;

        if (!bundle_check_block(
                &image->header, block, block_at(image->file.bytes, block),
                parent == BUNDLE_NO_PARENT ? NULL : block_at(image->file.bytes, parent), false))
            return block;
    }
    return BUNDLE_NO_PARENT;
}

static bool ends_in_zeros(const uint8_t *content, uint64_t size)
{
    for (; size % BUNDLE_BLOCK_SIZE != 0; size++)
        if (content[size] != 0)
            return false;
    return true;
}

static bool report(struct walk *walk, const struct bundle_inode *inode)
{
    struct image_entry entry = {walk->path, *inode, ""};
    char target[BUNDLE_LINK_MAX + 1];

    if (S_ISLNK(inode->mode)) {
        if (bundle_read(&walk->bundle, inode, 0, target, inode->size) != BUNDLE_OK)
            return false;
        target[inode->size] = '\0';
        entry.content = target;
    } else if (S_ISREG(inode->mode) && inode->size > 0) {
        entry.content = block_at(walk->bundle.context, inode->first_block);
        if (!ends_in_zeros(entry.content, inode->size))
            return false;
    }
    walk->visit(&entry, walk->context);
    return true;
}

static bool enter(struct walk *walk, const struct bundle_inode *folder, size_t path_length)
{
    struct bundle_entry entry;
    enum bundle_status status;
    uint64_t position = 0;

    if (walk->entered[folder->number / 8] & 1 << folder->number % 8)
        return false;
    walk->entered[folder->number / 8] |= 1 << folder->number % 8;
    while ((status = bundle_list(&walk->bundle, folder, &position, &entry)) == BUNDLE_OK) {
        size_t length = path_length + 1 + entry.length;
        struct bundle_inode inode;
        uint64_t found;

        if (!strcmp(entry.name, ".") || !strcmp(entry.name, ".."))
            continue;
        /* What is listed must be what an enclave gets by that name. */
        if (length > FILES_PATH_MAX ||
            bundle_lookup(&walk->bundle, folder, entry.name, entry.length, &found) != BUNDLE_OK ||
            found != entry.number || bundle_read_inode(&walk->bundle, found, &inode) != BUNDLE_OK)
            return false;
        walk->path[path_length] = '/';
        memcpy(walk->path + path_length + 1, entry.name, entry.length + 1);
        if (!report(walk, &inode) || (S_ISDIR(inode.mode) && !enter(walk, &inode, length)))
            return false;
    }
    return status == BUNDLE_ABSENT;
}

bool image_visit(const struct image *image, image_visitor *visit, void *context)
{
    struct walk walk = {
        .bundle = {.fetch = block_at,
                   .context = image->file.bytes,
                   .image_blocks = image->header.image_blocks},
        .visit = visit,
        .context = context,
        .entered = cli_allocate(image->header.image_blocks * SLOTS_PER_BLOCK / 8),
    };
    struct bundle_inode root;
    bool is_sound = bundle_open(&walk.bundle) == BUNDLE_OK &&
                    bundle_read_inode(&walk.bundle, walk.bundle.root, &root) == BUNDLE_OK &&
                    enter(&walk, &root, 0);

    free(walk.entered);
    return is_sound;
}
