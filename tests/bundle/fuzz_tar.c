/* SPDX-License-Identifier: BSD-2-Clause */
/* Any bytes as a tar archive, whose names and links then go into a tree of files. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli/bundle/tar.h"
#include "tests/fuzz/fuzz.h"

void *cli_allocate(size_t size)
{
    return calloc(size, 1);
}

char *cli_format(const char *format, ...)
{
    va_list arguments;
    char *text;

    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0)
        abort();
    va_end(arguments);
    return text;
}

void cli_refuse(const char *format, ...)
{
    (void)format;
    abort();
}

/* Otherwise hardly a mutation would get past the checksum. */
static void mend_checksum(struct tar_header *header)
{
    unsigned sum = 0;

    if (header->checksum[0] != '0')
        return;
    memset(header->checksum, ' ', sizeof(header->checksum));
    for (size_t i = 0; i < sizeof(*header); i++)
        sum += ((const uint8_t *)header)[i];
    snprintf(header->checksum, sizeof(header->checksum), "%06o", sum);
}

static void check_path(const char *path, struct node *node, void *files)
{
    if (strlen(path) > FILES_PATH_MAX || strstr(path, "//") || has_suffix(path, "/.") ||
        has_suffix(path, "/..") || files_find_name(files, path) != node)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;

    struct tar_header *blocks = memcpy(cli_allocate(size), data, size);
    struct files files = files_create();
    struct tar_entry entry = {0};
    FILE *stream = fmemopen(blocks, size, "r");

    for (size_t i = 0; i < size / TAR_BLOCK_SIZE; i++)
        mend_checksum(&blocks[i]);
    while (!tar_read_entry(stream, &entry) && entry.type != TAR_END &&
           fseek(stream, entry.size, SEEK_CUR) == 0) {
        mode_t mode = entry.type == TAR_FOLDER ? MODE_FOLDER : MODE_DATA;

        files_place(&files, entry.path,
                    entry.type == TAR_LINK ? files_new_link(&files, entry.target)
                                           : files_new_node(&files, mode));
    }
    files_visit(files.root, "", check_path, &files);
    files_free(&files);
    fclose(stream);
    free(blocks);
    return 0;
}
