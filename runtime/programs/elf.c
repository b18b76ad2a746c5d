/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/programs/elf.h"

#include <linux/elf.h>

#include "runtime/files/mapping.h"
#include "runtime/memory/heap.h"

#define PIE_BASE     0x40000000
#define SEGMENTS_MAX 1024

_Static_assert(sizeof(Elf64_Phdr) == ELF_SEGMENT_SIZE, "programs are told this size");

static long read_exactly(struct file *file, void *to, size_t size, uint64_t offset)
{
    struct io io = io_own(to, size, (int64_t)offset);
    long result = offset > INT64_MAX / 2 ? 0 : file_read(file, &io);

    return result < 0 ? result : (size_t)result == size ? 0 : -ENOEXEC;
}

static bool is_ours(const Elf64_Ehdr *header)
{
    return memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
           header->e_ident[EI_CLASS] == ELFCLASS64 && header->e_machine == EM_RISCV &&
           (header->e_type == ET_EXEC || header->e_type == ET_DYN) &&
           header->e_phentsize == sizeof(Elf64_Phdr) && header->e_phnum > 0 &&
           header->e_phnum <= SEGMENTS_MAX;
}

static long map_segment(struct space *space, struct source *source, const Elf64_Phdr *segment,
                        uint64_t base)
{
    static const uint8_t zeros[64];
    uint64_t start = base + segment->p_vaddr;
    uint64_t stored_end = segment->p_filesz ? page_up(start + segment->p_filesz) : page_down(start);
    uint64_t end = page_up(start + segment->p_memsz);
    unsigned access = (segment->p_flags & PF_R ? PROT_READ : 0) |
                      (segment->p_flags & PF_W ? PROT_WRITE : 0) |
                      (segment->p_flags & PF_X ? PROT_EXEC : 0);
    struct region model = {
        .traits = access, .source = source, .offset = page_down(segment->p_offset)};
    long result = mapping_permit(source, access);

    if (start < SPACE_START || end > MAP_TOP || segment->p_filesz > segment->p_memsz ||
        (segment->p_filesz &&
         ((start - segment->p_offset) % PAGE_SIZE || segment->p_offset > source->cache->size ||
          segment->p_filesz > source->cache->size - segment->p_offset)))
        return -ENOEXEC;
    if (result == 0 && segment->p_filesz)
        result = space_map(space, page_down(start), stored_end, &model);
    if (result == 0 && stored_end < end)
        result = space_map(space, stored_end, end, &(struct region){.traits = access});
    if (result < 0 || segment->p_filesz == segment->p_memsz || !(access & PROT_WRITE))
        return result;
    for (uint64_t next = start + segment->p_filesz; next < stored_end; next += sizeof(zeros))
        if (!space_write(space, next, zeros, smaller(sizeof(zeros), stored_end - next)))
            return -ENOMEM;
    return 0;
}

static long read_interpreter(struct elf_image *image, struct file *file, const Elf64_Phdr *segment)
{
    if (segment->p_filesz < 2 || segment->p_filesz > PATH_SIZE)
        return -ENOEXEC;
    image->interpreter = heap_take(segment->p_filesz + 1);
    return image->interpreter
               ? read_exactly(file, image->interpreter, segment->p_filesz, segment->p_offset)
               : -ENOMEM;
}

static long map_segments(struct elf_image *image, struct space *space, struct file *file,
                         const Elf64_Ehdr *header, const Elf64_Phdr *segments)
{
    struct source *source;
    long result = mapping_open(file, false, &source);

    if (result < 0)
        return result;
    for (const Elf64_Phdr *segment = segments; result == 0 && segment < segments + header->e_phnum;
         segment++) {
        if (segment->p_type == PT_INTERP && !image->interpreter)
            result = read_interpreter(image, file, segment);
        if (segment->p_type == PT_GNU_STACK)
            image->wants_executable_stack = segment->p_flags & PF_X;
        if (segment->p_type != PT_LOAD || segment->p_memsz == 0)
            continue;
        result = map_segment(space, source, segment, image->base);
        if (header->e_phoff - segment->p_offset < segment->p_filesz)
            image->headers = image->base + segment->p_vaddr + (header->e_phoff - segment->p_offset);
    }
    source_release(source);
    return result;
}

long elf_load(struct elf_image *image, struct space *space, struct file *file, bool is_interpreter)
{
    Elf64_Ehdr header;
    long result = read_exactly(file, &header, sizeof(header), 0);
    uint64_t span = 0;

    if (result < 0 || !is_ours(&header))
        return result < 0 ? result : -ENOEXEC;

    size_t size = header.e_phnum * sizeof(Elf64_Phdr);
    Elf64_Phdr *segments SCOPED(heap_give_at) = heap_take_dirty(size);

    result = segments ? read_exactly(file, segments, size, header.e_phoff) : -ENOMEM;
    for (size_t i = 0; result == 0 && i < header.e_phnum; i++) {
        if (segments[i].p_type != PT_LOAD)
            continue;
        if (segments[i].p_vaddr > MAP_TOP || segments[i].p_memsz > MAP_TOP)
            return -ENOEXEC;
        span = larger(span, page_up(segments[i].p_vaddr + segments[i].p_memsz));
    }
    if (result < 0 || span == 0)
        return result < 0 ? result : -ENOEXEC;
    image->base = header.e_type == ET_EXEC ? 0
                  : is_interpreter         ? space_find_room(space, span, 0)
                                           : PIE_BASE;
    image->entry = image->base + header.e_entry;
    image->header_count = header.e_phnum;
    image->end = image->base + span;
    return map_segments(image, space, file, &header, segments);
}
