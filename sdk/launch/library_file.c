/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/library_file.h"

#include <elf.h>
#include <string.h>

struct span {
    const uint8_t *bytes;
    size_t size;
};

static bool holds(struct span span, uint64_t offset, uint64_t size)
{
    return offset <= span.size && size <= span.size - offset;
}

static const char *text_at(const void *bytes, size_t size, uint64_t offset)
{
    const char *text = bytes;

    return offset < size && memchr(text + offset, '\0', size - offset) ? text + offset : NULL;
}

static Elf64_Phdr segment_at(struct span whole, const Elf64_Ehdr *header, size_t index)
{
    Elf64_Phdr segment;

    memcpy(&segment, whole.bytes + header->e_phoff + index * sizeof(segment), sizeof(segment));
    return segment;
}

static Elf64_Dyn entry_at(const struct library_file *file, size_t index)
{
    Elf64_Dyn entry;

    memcpy(&entry, file->entries + index * sizeof(entry), sizeof(entry));
    return entry;
}

/* Like ld.so, takes the last entry with the tag. */
static uint64_t value_of(const struct library_file *file, int64_t tag)
{
    for (size_t i = file->entry_count; i-- > 0;)
        if (entry_at(file, i).d_tag == tag)
            return entry_at(file, i).d_un.d_val;
    return 0;
}

static bool find_segments(struct library_file *file, struct span whole, const Elf64_Ehdr *header)
{
    for (size_t i = 0; i < header->e_phnum; i++) {
        Elf64_Phdr segment = segment_at(whole, header, i);

        if (segment.p_type != PT_INTERP && segment.p_type != PT_DYNAMIC)
            continue;
        if (!holds(whole, segment.p_offset, segment.p_filesz))
            return false;
        if (segment.p_type == PT_DYNAMIC) {
            file->entries = whole.bytes + segment.p_offset;
            file->entry_count = segment.p_filesz / sizeof(Elf64_Dyn);
        } else if (!file->interpreter) {
            file->interpreter = text_at(whole.bytes + segment.p_offset, segment.p_filesz, 0);
            if (!file->interpreter)
                return false;
        }
    }
    for (size_t i = 0; i < file->entry_count; i++)
        if (entry_at(file, i).d_tag == DT_NULL)
            file->entry_count = i;
    return true;
}

static void find_strings(struct library_file *file, struct span whole, const Elf64_Ehdr *header)
{
    uint64_t address = value_of(file, DT_STRTAB);
    uint64_t size = value_of(file, DT_STRSZ);

    for (size_t i = 0; i < header->e_phnum; i++) {
        Elf64_Phdr segment = segment_at(whole, header, i);
        uint64_t offset = segment.p_offset + (address - segment.p_vaddr);

        if (segment.p_type == PT_LOAD && address - segment.p_vaddr < segment.p_filesz &&
            holds(whole, offset, size)) {
            file->strings = (const char *)whole.bytes + offset;
            file->strings_size = size;
        }
    }
}

static bool read_names(struct library_file *file)
{
    for (size_t i = 0; i < file->entry_count; i++) {
        Elf64_Dyn entry = entry_at(file, i);
        const char *needed;
        const char **name = entry.d_tag == DT_SONAME    ? &file->soname
                            : entry.d_tag == DT_RPATH   ? &file->rpath
                            : entry.d_tag == DT_RUNPATH ? &file->runpath
                            : entry.d_tag == DT_NEEDED  ? &needed
                                                        : NULL;

        if (!name)
            continue;
        *name = text_at(file->strings, file->strings_size, entry.d_un.d_val);
        if (!*name)
            return false;
    }
    if (file->runpath)
        file->rpath = NULL;
    return true;
}

enum library_kind library_file_read(struct library_file *file, const uint8_t *bytes, size_t size)
{
    struct span whole = {bytes, size};
    Elf64_Ehdr header;

    *file = (struct library_file){0};
    if (size < sizeof(header) || memcmp(bytes, ELFMAG, SELFMAG) != 0)
        return LIBRARY_DAMAGED;
    memcpy(&header, bytes, sizeof(header));
    if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_machine != EM_RISCV)
        return LIBRARY_FOREIGN;
    if (header.e_phentsize != sizeof(Elf64_Phdr) ||
        !holds(whole, header.e_phoff, header.e_phnum * sizeof(Elf64_Phdr)) ||
        !find_segments(file, whole, &header))
        return LIBRARY_DAMAGED;
    find_strings(file, whole, &header);
    file->float_abi = header.e_flags & EF_RISCV_FLOAT_ABI;
    file->shuns_default_folders = value_of(file, DT_FLAGS_1) & DF_1_NODEFLIB;
    return read_names(file) ? LIBRARY_USABLE : LIBRARY_DAMAGED;
}

const char *library_file_next_needed(const struct library_file *file, size_t *position)
{
    while (*position < file->entry_count) {
        Elf64_Dyn entry = entry_at(file, (*position)++);

        if (entry.d_tag == DT_NEEDED)
            return text_at(file->strings, file->strings_size, entry.d_un.d_val);
    }
    return NULL;
}

bool library_file_mentions(const struct library_file *file, const char *symbol)
{
    return file->strings && memmem(file->strings, file->strings_size, symbol, strlen(symbol) + 1);
}

const char *library_cache_find(const uint8_t *bytes, size_t size, const char *name)
{
    struct library_cache_header header;
    struct library_cache_entry entry;

    if (size < sizeof(header) || memcmp(bytes, LIBRARY_CACHE_MAGIC, sizeof(header.magic)) != 0)
        return NULL;
    memcpy(&header, bytes, sizeof(header));
    for (size_t i = 0; i < header.count && i < (size - sizeof(header)) / sizeof(entry); i++) {
        memcpy(&entry, bytes + sizeof(header) + i * sizeof(entry), sizeof(entry));

        const char *key = text_at(bytes, size, entry.name);

        if (entry.kind == LIBRARY_CACHE_RISCV64 && !entry.needed_hardware && key &&
            !strcmp(key, name))
            return text_at(bytes, size, entry.path);
    }
    return NULL;
}
