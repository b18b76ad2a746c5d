/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/mapping.h"

#include <linux/elf.h>

#include "runtime/memory/heap.h"

struct mapping {
    struct source source;
    struct file *file;
};

struct file *mapping_file(const struct source *source)
{
    return CONTAINER(source, struct mapping, source)->file;
}

static void destroy(struct source *source)
{
    struct file *file = mapping_file(source);
    struct cache *cache = source->cache;

    /* So that the next mapping sees what others have done to the host's file. */
    if (file->handle && !cache->regions.first)
        cache_erase(cache, 0, page_up(INT64_MAX));
    file_release(file);
    heap_give(source);
}

static bool may_be_code(const struct file *file)
{
    uint64_t flags = machine.manifest->flags;

    /* With --jit, what the program has written itself may be. */
    return !(flags & LAUNCH_CLOSED) || file_node(file)->operations->is_measured ||
           ((flags & LAUNCH_JIT) && !file->handle);
}

/* The bytes are judged as the program got them. musl heeds the type, and not the magic number. */
long mapping_read_first(struct file *file, struct io *io)
{
    const struct space *space = current->process->space;
    uint64_t pc = current->registers.x[PC];
    bool may_load = pc >= space->loader_start && pc < space->loader_end && io->left < PAGE_SIZE &&
                    (io->offset == AT_POSITION ? file->position : io->offset) == 0;
    struct io given = *io;
    long result = file_read(file, io);
    Elf64_Ehdr header;

    file->was_read = true;
    file->is_library |= may_load && result >= (long)sizeof(header) &&
                        io_take(&given, &header, sizeof(header)) == sizeof(header) &&
                        (header.e_type == ET_DYN || header.e_type == ET_EXEC);
    return result;
}

static long refuse_code(const struct file *file)
{
    host_notice_once(file && file->handle ? NOTICE_UNMEASURED_CODE : NOTICE_NEEDS_JIT);
    return -EACCES;
}

long mapping_open(struct file *file, bool is_shared, struct source **source)
{
    if (file->is_library && !is_shared && !may_be_code(file))
        return refuse_code(file);

    bool may_write =
        !is_shared ||
        (file_may_write(file) && !(file_node(file)->seals & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)));
    long result = !file_may_read(file)    ? -EACCES
                  : file->operations->map ? file->operations->map(file)
                                          : -ENODEV;
    struct mapping *mapping = result < 0 ? NULL : heap_take(sizeof(*mapping));

    if (!mapping)
        return result < 0 ? result : -ENOMEM;
    mapping->file = file_hold(file);
    mapping->source = (struct source){
        .cache = &file_node(file)->cache,
        .holders = 1,
        .allowed = PROT_READ | (may_write ? PROT_WRITE : 0) | (may_be_code(file) ? PROT_EXEC : 0),
        .destroy = destroy,
    };
    *source = &mapping->source;
    return 0;
}

long mapping_permit(const struct source *source, unsigned access)
{
    unsigned refused = source ? access & ~source->allowed : 0;

    if (refused & PROT_EXEC)
        return refuse_code(mapping_file(source));
    if (!refused && (access & PROT_WRITE) && (access & PROT_EXEC) &&
        !(machine.manifest->flags & LAUNCH_JIT))
        return refuse_code(NULL);
    return refused ? -EACCES : 0;
}
