/* SPDX-License-Identifier: BSD-2-Clause */
#include <stdlib.h>
#include <string.h>

#include "cli/bundle/tar.h"

#define RECORDS_SIZE_MAX (1 << 20)
#define SIZE_MAX_OF_FILE (1ULL << 44)

#define CUT_SHORT "is cut short; copy or make it again"
#define DAMAGED   "is damaged, or is no tar archive"
#define SPARSE    "holds a sparse file; make it again without --sparse"

/* What earlier headers said about the coming entry, apart from its path and target. */
struct overrides {
    bool has_size;
    uint64_t size;
    bool has_time;
    uint64_t time;
};

/* Octal digits, or GNU's big-endian bytes after a first one with its top bit set. */
static bool parse_number(uint64_t *value, const char *field, size_t size)
{
    size_t i = 0;

    *value = 0;
    if (field[0] & 0x80) {
        bool fits = (uint8_t)field[0] == 0x80;

        while (++i < size) {
            fits = fits && *value >> 56 == 0;
            *value = *value << 8 | (uint8_t)field[i];
        }
        return fits;
    }
    while (i < size && field[i] == ' ')
        i++;
    while (i < size && field[i] >= '0' && field[i] <= '7')
        *value = *value * 8 + (field[i++] - '0');
    return i == size || field[i] == ' ' || field[i] == '\0';
}

static bool checksum_matches(const struct tar_header *header)
{
    struct tar_header blanked = *header;
    uint64_t stated;
    uint64_t sum = 0;

    memset(blanked.checksum, ' ', sizeof(blanked.checksum));
    for (size_t i = 0; i < sizeof(blanked); i++)
        sum += ((const uint8_t *)&blanked)[i];
    return parse_number(&stated, header->checksum, sizeof(header->checksum)) && stated == sum;
}

static const char *set_text(char to[PATH_MAX], const char *text, size_t length)
{
    if (length >= PATH_MAX)
        return "holds a name that is too long";
    if (memchr(text, '\0', length))
        return DAMAGED;
    memcpy(to, text, length);
    to[length] = '\0';
    return NULL;
}

static const char *take_record(struct tar_entry *entry, struct overrides *overrides,
                               const char *key, const char *value, size_t length)
{
    char *end;

    if (!strcmp(key, "path"))
        return set_text(entry->path, value, length);
    if (!strcmp(key, "linkpath"))
        return set_text(entry->target, value, length);
    if (!strcmp(key, "mtime")) {
        overrides->has_time = true;
        overrides->time = strtoull(value, NULL, 10);
    } else if (!strcmp(key, "size")) {
        overrides->has_size = true;
        overrides->size = strtoull(value, &end, 10);
        return length > 0 && end == value + length ? NULL : DAMAGED;
    }
    return strncmp(key, "GNU.sparse.", strlen("GNU.sparse.")) != 0 ? NULL : SPARSE;
}

/* Each is "LENGTH KEY=VALUE\n", where the length counts all of that. */
static const char *take_records(struct tar_entry *entry, struct overrides *overrides, char *text,
                                size_t size)
{
    const char *problem = NULL;

    while (size > 0 && !problem) {
        char *space;
        unsigned long length = strtoul(text, &space, 10);

        if (length > size || length <= (size_t)(space - text) || *space != ' ' ||
            text[length - 1] != '\n')
            return DAMAGED;

        char *end = text + length - 1;
        char *sign = memchr(space, '=', end - space);

        if (!sign)
            return DAMAGED;
        *sign = *end = '\0';
        problem = take_record(entry, overrides, space + 1, sign + 1, end - sign - 1);
        text += length;
        size -= length;
    }
    return problem;
}

static const char *read_preamble(FILE *stream, char type, uint64_t size, struct tar_entry *entry,
                                 struct overrides *overrides)
{
    if (size > RECORDS_SIZE_MAX)
        return DAMAGED;

    size_t padded = size + tar_padding(size);
    char *text = cli_allocate(padded + 1);
    const char *problem = NULL;

    if (fread(text, 1, padded, stream) != padded)
        problem = CUT_SHORT;
    else if (type == TAR_RECORDS)
        problem = take_records(entry, overrides, text, size);
    else if (type == TAR_LONG_PATH || type == TAR_LONG_TARGET)
        problem = set_text(type == TAR_LONG_PATH ? entry->path : entry->target, text,
                           strnlen(text, size));
    free(text);
    return problem;
}

static const char *take_header(struct tar_entry *entry, const struct tar_header *header,
                               const struct overrides *overrides, uint64_t size)
{
    /* GNU's archives have another magic, and other things where the prefix is. */
    bool has_prefix = !memcmp(header->magic, "ustar", sizeof(header->magic)) && header->prefix[0];

    if (!entry->path[0])
        snprintf(entry->path, PATH_MAX, "%.*s%s%.*s", has_prefix ? (int)sizeof(header->prefix) : 0,
                 header->prefix, has_prefix ? "/" : "", (int)sizeof(header->name), header->name);
    if (!entry->target[0])
        snprintf(entry->target, PATH_MAX, "%.*s", (int)sizeof(header->target), header->target);
    if (!entry->path[0] || !parse_number(&entry->mode, header->mode, sizeof(header->mode)))
        return DAMAGED;
    /* A time before 1970 is no reason to refuse. */
    parse_number(&entry->time, header->time, sizeof(header->time));
    if (overrides->has_time)
        entry->time = overrides->time;

    if (header->type == TAR_SPARSE_FILE)
        return SPARSE;
    if (header->type == '\0' || header->type == TAR_CONTIGUOUS_FILE)
        entry->type = TAR_FILE;
    else if (header->type >= TAR_FILE && header->type <= TAR_PIPE)
        entry->type = (enum tar_type)header->type;
    else
        return "holds an entry of an unknown type; make it again with a plain 'tar -c'";
    if (entry->type == TAR_FILE)
        entry->size = overrides->has_size ? overrides->size : size;
    /* So the oldest archives mark a folder. */
    if (entry->type == TAR_FILE && entry->size == 0 && has_suffix(entry->path, "/"))
        entry->type = TAR_FOLDER;
    return entry->size > SIZE_MAX_OF_FILE ? DAMAGED : NULL;
}

static bool is_preamble(char type)
{
    return type == TAR_RECORDS || type == TAR_GLOBAL_RECORDS || type == TAR_LONG_PATH ||
           type == TAR_LONG_TARGET || type == TAR_LABEL;
}

const char *tar_read_entry(FILE *stream, struct tar_entry *entry)
{
    static const struct tar_header end;
    struct overrides overrides = {0};
    struct tar_header header;
    size_t padding = tar_padding(entry->size);
    bool is_first = entry->type == TAR_END;

    *entry = (struct tar_entry){.type = TAR_END};
    if (fread(&header, 1, padding, stream) != padding)
        return CUT_SHORT;
    for (;;) {
        uint64_t size;

        if (fread(&header, sizeof(header), 1, stream) != 1)
            return is_first ? DAMAGED : CUT_SHORT;
        /* One block of zeros may be damage, which would hide all that follows. */
        if (!memcmp(&header, &end, sizeof(end)))
            return fread(&header, sizeof(header), 1, stream) == 1 &&
                           memcmp(&header, &end, sizeof(end)) != 0
                       ? DAMAGED
                       : NULL;
        if (!checksum_matches(&header) || !parse_number(&size, header.size, sizeof(header.size)))
            return DAMAGED;
        if (!is_preamble(header.type))
            return take_header(entry, &header, &overrides, size);

        const char *problem = read_preamble(stream, header.type, size, entry, &overrides);

        if (problem)
            return problem;
    }
}
