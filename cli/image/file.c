/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/file.h"

#include <string.h>

bool image_file_has_magic(struct blob file)
{
    uint64_t magic = IMAGE_MAGIC;

    return file.size >= offsetof(struct image_header, version) &&
           memcmp(file.bytes + offsetof(struct image_header, magic), &magic, sizeof(magic)) == 0;
}

const struct image_header *image_file_open(const char *path, struct blob file)
{
    const struct image_header *header = (const struct image_header *)file.bytes;
    const char *foreign = cli_describe_foreign(file);

    if (!image_file_has_magic(file))
        cli_refuse("%s is %s%snot a DORAMI image; 'dorami pack' makes one", path,
                   foreign ? foreign : "", foreign ? ", " : "");

    const char *problem =
        file.size < PAGE_SIZE ? "it is cut short" : image_check(header, file.size);

    if (problem)
        cli_refuse("%s is unusable: %s", path, problem);

    size_t end = image_find_settings(header) ? LOADER_END : MONITOR_CODE_SIZE;

    /* The loader's variables start from these bytes, which the measurement leaves out. */
    for (size_t at = header->config.code_end; at < end && at < file.size; at++)
        if (file.bytes[at] != 0)
            cli_refuse("%s is unusable: byte 0x%zx, after the loader, is not zero", path, at);
    return header;
}
