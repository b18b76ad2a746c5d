/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/file.h"

#include <stdlib.h>
#include <string.h>

bool image_file_has_magic(struct blob file)
{
    uint64_t magic = IMAGE_MAGIC;

    return file.size >= offsetof(struct image_header, version) &&
           memcmp(file.bytes + offsetof(struct image_header, magic), &magic, sizeof(magic)) == 0;
}

/* Damage to the first fields would pass for another kind of file, a later version or a cut. */
static bool has_damaged_start(struct blob file)
{
    if (file.size < PAGE_SIZE || file.size > WINDOW_SIZE)
        return false;

    struct image_header *mended = memcpy(cli_allocate(file.size), file.bytes, file.size);

    mended->magic = IMAGE_MAGIC;
    mended->version = IMAGE_VERSION;
    mended->size = (uint32_t)file.size;

    bool damaged = mended->checksum != 0 && memcmp(mended, file.bytes, PAGE_SIZE) != 0 &&
                   mended->checksum == image_checksum(mended);

    free(mended);
    return damaged;
}

void image_file_refuse_damaged_start(const char *path, struct blob file)
{
    if (has_damaged_start(file))
        cli_refuse("%s is unusable: it is damaged, in its header; copy or pack it again", path);
}

const struct image_header *image_file_open(const char *path, struct blob file)
{
    const struct image_header *header = (const struct image_header *)file.bytes;
    const char *foreign = cli_describe_foreign(file);

    image_file_refuse_damaged_start(path, file);
    if (!image_file_has_magic(file))
        cli_refuse("%s is %s%snot a DORAMI image; 'dorami pack' makes one", path,
                   foreign ? foreign : "", foreign ? ", " : "");

    const char *problem =
        file.size < PAGE_SIZE ? "it is cut short" : image_check(header, file.size);

    if (problem)
        cli_refuse("%s is unusable: %s", path, problem);

    size_t end = image_find_settings(header) ? LOADER_END : MONITOR_CODE_SIZE;

    /* The loader's variables start from these bytes, which measurement and checksum leave out. */
    for (size_t at = header->config.code_end; at < end && at < file.size; at++)
        if (file.bytes[at] != 0)
            cli_refuse("%s is unusable: it is damaged: byte 0x%zx, after the loader, is not zero",
                       path, at);
    return header;
}
