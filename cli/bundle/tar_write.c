/* SPDX-License-Identifier: BSD-2-Clause */
#include <string.h>

#include "cli/bundle/store.h"
#include "cli/bundle/tar.h"

_Static_assert(sizeof(struct tar_header) == TAR_BLOCK_SIZE, "a header is one block");

struct writer {
    FILE *stream;
    const struct files *files;
    const char *suffix;
};

static const char zeros[2 * TAR_BLOCK_SIZE];

static void write_header(FILE *stream, struct tar_header *header, mode_t mode, uint64_t size)
{
    unsigned sum = 0;

    memcpy(header->magic, "ustar ", sizeof(header->magic));
    memcpy(header->version, " ", sizeof(header->version));
    snprintf(header->mode, sizeof(header->mode), "%07o", mode & 07777);
    header->user[0] = header->group[0] = header->time[0] = '0';
    /* GNU's form of a number, which has room for any size. */
    header->size[0] = (char)0x80;
    for (size_t i = sizeof(header->size); size > 0; size >>= 8)
        header->size[--i] = (char)size;
    memset(header->checksum, ' ', sizeof(header->checksum));
    for (size_t i = 0; i < sizeof(*header); i++)
        sum += ((const uint8_t *)header)[i];
    snprintf(header->checksum, sizeof(header->checksum), "%06o", sum & 0777777);
    fwrite(header, sizeof(*header), 1, stream);
}

/* Puts the text in its field if it fits, and in an entry of its own if not. */
static void write_text(FILE *stream, char field[100], enum tar_type type, const char *text)
{
    size_t size = strlen(text) + 1;

    memcpy(field, text, size < 100 ? size : 99);
    if (size < 100)
        return;
    write_header(stream, &(struct tar_header){.name = "long", .type = type}, 0, size);
    fwrite(text, 1, size, stream);
    fwrite(zeros, 1, tar_padding(size), stream);
}

static void write_content(FILE *stream, const struct node *file)
{
    char buffer[1 << 16];

    for (uint64_t done = 0; done < file->size && !ferror(stream); done += sizeof(buffer)) {
        size_t count = file->size - done < sizeof(buffer) ? file->size - done : sizeof(buffer);

        store_read(file, done, buffer, count);
        fwrite(buffer, 1, count, stream);
    }
    fwrite(zeros, 1, tar_padding(file->size), stream);
}

static void write_node(const char *path, struct node *node, void *context)
{
    const struct writer *writer = context;
    const char *target = node->written_as ? node->written_as : node->target;
    struct tar_header header = {.type = node->written_as      ? TAR_HARD_LINK
                                        : S_ISLNK(node->mode) ? TAR_LINK
                                        : S_ISDIR(node->mode) ? TAR_FOLDER
                                                              : TAR_FILE};

    write_text(writer->stream, header.name, TAR_LONG_PATH, path);
    if (target)
        write_text(writer->stream, header.target, TAR_LONG_TARGET, target);
    write_header(writer->stream, &header, node->mode, header.type == TAR_FILE ? node->size : 0);
    if (header.type != TAR_FILE)
        return;
    write_content(writer->stream, node);
    if (!writer->suffix)
        node->written_as = cli_format("%s", path);
}

static void write_if_chosen(const char *path, struct node *node, void *context)
{
    const struct writer *writer = context;

    node = has_suffix(path, writer->suffix) ? files_find_regular(writer->files, path) : NULL;
    if (node)
        write_node(path, node, context);
}

void tar_write(FILE *stream, const struct files *files, const char *suffix)
{
    struct writer writer = {stream, files, suffix};

    if (!suffix)
        write_node(".", files->root, &writer);
    files_visit(files->root, ".", suffix ? write_if_chosen : write_node, &writer);
    fwrite(zeros, 1, sizeof(zeros), stream);
}
