/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/launch/program.h"

#include <elf.h>
#include <string.h>
#include <sys/mman.h>

#define PIE_BASE 0x40000000
#define REBUILD  "build it with riscv64-linux-gnu-gcc"

static const struct {
    const char *magic;
    const char *problem;
} foreign_files[] = {
    {"#!", "is a script; run its interpreter and give it the script with --file, as in "
           "'dorami run --file SCRIPT busybox sh SCRIPT'"},
    {"\xEF\xBB\xBF#!", "is a script; run its interpreter and give it the script with --file"},
    {"\x1F\x8B", "is gzip-compressed; unpack it first"},
    {"\xFD\x37zXZ", "is xz-compressed; unpack it first"},
    {"\x28\xB5\x2F\xFD", "is zstd-compressed; unpack it first"},
    {"BZh", "is bzip2-compressed; unpack it first"},
    {"PK\x03\x04", "is a zip archive; unpack it first"},
};

static bool starts_with(const struct input *file, const char *magic)
{
    return file->size >= strlen(magic) && memcmp(file->bytes, magic, strlen(magic)) == 0;
}

static bool holds(const struct input *file, uint64_t offset, uint64_t size)
{
    return offset <= file->size && size <= file->size - offset;
}

static const char *check_kind(const struct input *file)
{
    for (size_t i = 0; i < sizeof(foreign_files) / sizeof(foreign_files[0]); i++)
        if (starts_with(file, foreign_files[i].magic))
            return foreign_files[i].problem;
    if (file->size == 0)
        return "is empty; " REBUILD;
    if (!starts_with(file, ELFMAG))
        return "is not an ELF program; " REBUILD;
    return file->size < sizeof(Elf64_Ehdr) ? "is cut short; copy or build it again" : NULL;
}

static const char *check_header(const Elf64_Ehdr *header, const struct input *file)
{
    if (header->e_machine == EM_X86_64)
        return "is for another architecture, x86-64, not riscv64; " REBUILD;
    if (header->e_machine == EM_AARCH64)
        return "is for another architecture, AArch64, not riscv64; " REBUILD;
    if (header->e_machine != EM_RISCV || header->e_ident[EI_DATA] != ELFDATA2LSB)
        return "is for another architecture, not riscv64; " REBUILD;
    if (header->e_ident[EI_CLASS] != ELFCLASS64)
        return "is a 32-bit program, not riscv64; " REBUILD;
    if (header->e_type != ET_EXEC && header->e_type != ET_DYN)
        return "is an object or core file, not a program; " REBUILD;
    if (header->e_phentsize != sizeof(Elf64_Phdr))
        return "has a damaged ELF header; build it again";
    if (!holds(file, header->e_phoff, header->e_phnum * sizeof(Elf64_Phdr)))
        return "is cut short; copy or build it again";
    return NULL;
}

static const char *add_segment(struct program *program, const Elf64_Phdr *header, uint64_t base,
                               const struct input *file)
{
    const struct program_segment *last =
        program->segment_count ? &program->segments[program->segment_count - 1] : NULL;
    uint64_t address = base + header->p_vaddr;
    bool is_old = program->rules == PROGRAM_OF_RELEASE_1;

    if (header->p_filesz > 0 && !holds(file, header->p_offset, header->p_filesz))
        return "is cut short; copy or build it again";
    if (header->p_filesz > header->p_memsz || program->segment_count == PROGRAM_SEGMENTS_MAX)
        return "has damaged or too many segments; build it again";
    if (header->p_vaddr > LAUNCH_PROGRAM_END || header->p_memsz > LAUNCH_PROGRAM_END ||
        address < LAUNCH_PROGRAM_START || address + header->p_memsz > LAUNCH_PROGRAM_END)
        return "lies outside the addresses from 4 KiB to 128 GiB; link it at the usual place";
    if ((header->p_flags & PF_W) && (header->p_flags & PF_X) && program->rules != PROGRAM_WITH_JIT)
        return "has a segment that is both writable and executable; link it without -N or "
               "--omagic, or give --jit";
    if (!is_old && header->p_filesz > 0 && (address - header->p_offset) % LAUNCH_PAGE)
        return "has a segment that cannot be mapped; link it with -z max-page-size=4096";
    if (is_old && last && page_down(address) < page_up(last->address + last->size))
        return "has segments that share a page; link it with -z max-page-size=4096";
    program->constant_size += header->p_flags & PF_W ? 0 : header->p_filesz;
    program->segments[program->segment_count++] = (struct program_segment){
        .address = address,
        .size = header->p_memsz,
        .file_offset = header->p_filesz > 0 ? header->p_offset : 0,
        .file_size = header->p_filesz,
        .protection = (header->p_flags & PF_R ? PROT_READ : 0) |
                      (header->p_flags & PF_W ? PROT_WRITE : 0) |
                      (header->p_flags & PF_X ? PROT_EXEC : 0),
    };
    return NULL;
}

static bool needs_libraries(const Elf64_Phdr *dynamic, const struct input *file)
{
    Elf64_Dyn entry;

    if (!holds(file, dynamic->p_offset, dynamic->p_filesz))
        return false;
    for (uint64_t done = 0; done + sizeof(entry) <= dynamic->p_filesz; done += sizeof(entry)) {
        memcpy(&entry, file->bytes + dynamic->p_offset + done, sizeof(entry));
        if (entry.d_tag == DT_NULL || entry.d_tag == DT_NEEDED)
            return entry.d_tag == DT_NEEDED;
    }
    return false;
}

static const char *read_segments(struct program *program, const Elf64_Ehdr *elf,
                                 const struct input *file)
{
    uint64_t base = elf->e_type == ET_DYN ? PIE_BASE : 0;
    const char *problem = NULL;
    bool has_dynamic = false;

    program->entry = base + elf->e_entry;
    program->header_count = elf->e_phnum;
    for (size_t i = 0; i < elf->e_phnum && !problem; i++) {
        Elf64_Phdr header;

        memcpy(&header, file->bytes + elf->e_phoff + i * sizeof(header), sizeof(header));
        program->is_dynamic = program->is_dynamic || header.p_type == PT_INTERP;
        if (header.p_type == PT_DYNAMIC && !has_dynamic && !program->is_dynamic &&
            needs_libraries(&header, file))
            return "needs libraries but names no interpreter, like a shared library; " REBUILD;
        if (program->is_dynamic && program->rules == PROGRAM_OF_RELEASE_1)
            return "is dynamically linked, which this runtime does not allow; link it with -static";
        has_dynamic = has_dynamic || header.p_type == PT_DYNAMIC;
        if (header.p_type != PT_LOAD || header.p_memsz == 0)
            continue;
        problem = add_segment(program, &header, base, file);
        if (elf->e_phoff - header.p_offset < header.p_filesz)
            program->headers = base + header.p_vaddr + (elf->e_phoff - header.p_offset);
    }
    return problem;
}

static const char *check_entry(const struct program *program)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct program_segment *segment = &program->segments[i];

        if ((segment->protection & PROT_EXEC) && program->entry - segment->address < segment->size)
            return NULL;
    }
    return "has no entry point in its code, like a shared library; " REBUILD;
}

bool program_read(struct program *program, const struct input *file, enum program_rules rules,
                  struct dorami_error *error)
{
    const char *problem = check_kind(file);
    Elf64_Ehdr header;

    *program = (struct program){.rules = rules};
    if (!problem) {
        memcpy(&header, file->bytes, sizeof(header));
        problem = check_header(&header, file);
    }
    if (!problem)
        problem = read_segments(program, &header, file);
    if (!problem)
        problem =
            header.e_entry ? check_entry(program) : "is a shared library, not a program; " REBUILD;
    return !problem || fail(error, ENOEXEC, "%s %s", file->name, problem);
}
