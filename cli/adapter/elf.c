/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/adapter/elf.h"

#include <string.h>

#define CUT_SHORT "cut short or damaged; copy it again"

static bool holds(const struct elf *elf, uint64_t offset, uint64_t size)
{
    return offset <= elf->file.size && size <= elf->file.size - offset;
}

static Elf64_Shdr section_at(const struct elf *elf, unsigned index)
{
    Elf64_Shdr section;

    memcpy(&section, elf->file.bytes + elf->header.e_shoff + index * sizeof(section),
           sizeof(section));
    return section;
}

static Elf64_Phdr segment_at(const struct elf *elf, unsigned index)
{
    Elf64_Phdr segment;

    memcpy(&segment, elf->file.bytes + elf->header.e_phoff + index * sizeof(segment),
           sizeof(segment));
    return segment;
}

bool elf_has_magic(struct blob file)
{
    return file.size >= SELFMAG && memcmp(file.bytes, ELFMAG, SELFMAG) == 0;
}

static const char *check_kind(const Elf64_Ehdr *header)
{
    if (header->e_ident[EI_DATA] != ELFDATA2LSB)
        return "a big-endian ELF file; DORAMI runs little-endian 64-bit RISC-V";
    if (header->e_machine == EM_X86_64 || header->e_machine == EM_386)
        return "built for another architecture (x86); build it for 64-bit RISC-V";
    if (header->e_machine == EM_AARCH64 || header->e_machine == EM_ARM)
        return "built for another architecture (Arm); build it for 64-bit RISC-V";
    if (header->e_machine != EM_RISCV)
        return "built for another architecture; build it for 64-bit RISC-V";
    if (header->e_ident[EI_CLASS] != ELFCLASS64)
        return "a 32-bit ELF file; build it for 64-bit RISC-V";
    return NULL;
}

static bool tables_fit(const struct elf *elf)
{
    const Elf64_Ehdr *header = &elf->header;

    if (header->e_shnum > 0 && (header->e_shentsize != sizeof(Elf64_Shdr) ||
                                !holds(elf, header->e_shoff, header->e_shnum * sizeof(Elf64_Shdr))))
        return false;
    return header->e_phnum == 0 ||
           (header->e_phentsize == sizeof(Elf64_Phdr) &&
            holds(elf, header->e_phoff, header->e_phnum * sizeof(Elf64_Phdr)));
}

static bool contents_fit(const struct elf *elf)
{
    for (unsigned i = 0; i < elf->header.e_shnum; i++) {
        Elf64_Shdr section = section_at(elf, i);

        if (section.sh_size > UINT64_MAX - section.sh_addr ||
            (section.sh_type != SHT_NOBITS && !holds(elf, section.sh_offset, section.sh_size)))
            return false;
    }
    for (unsigned i = 0; i < elf->header.e_phnum; i++) {
        Elf64_Phdr segment = segment_at(elf, i);

        if (segment.p_type == PT_LOAD &&
            (segment.p_memsz > UINT64_MAX - segment.p_vaddr || segment.p_filesz > segment.p_memsz ||
             !holds(elf, segment.p_offset, segment.p_filesz)))
            return false;
    }
    return true;
}

const char *elf_open(struct elf *elf, struct blob file)
{
    *elf = (struct elf){.file = file};
    if (!elf_has_magic(file))
        return "not an ELF file; a raw .bin does not say where its code ends, so give the .elf";
    if (file.size < sizeof(Elf32_Ehdr))
        return CUT_SHORT;
    memcpy(&elf->header, file.bytes,
           file.size < sizeof(elf->header) ? file.size : sizeof(elf->header));

    const char *problem = check_kind(&elf->header);

    if (problem)
        return problem;
    if (file.size < sizeof(elf->header) || !tables_fit(elf) || !contents_fit(elf))
        return CUT_SHORT;
    elf->has_sections = elf->header.e_shnum > 0;
    elf->part_count = elf->has_sections ? elf->header.e_shnum : elf->header.e_phnum;
    return NULL;
}

bool elf_part(struct elf_part *part, const struct elf *elf, unsigned index)
{
    if (!elf->has_sections) {
        Elf64_Phdr segment = segment_at(elf, index);

        if (segment.p_type != PT_LOAD)
            return false;
        *part = (struct elf_part){
            .address = segment.p_vaddr,
            .size = segment.p_memsz,
            .stored_size = segment.p_filesz,
            .bytes = elf->file.bytes + segment.p_offset,
            .type = SHT_PROGBITS,
            .executable = segment.p_flags & PF_X,
            .writable = segment.p_flags & PF_W,
        };
        return part->size > 0;
    }

    Elf64_Shdr section = section_at(elf, index);
    bool stored = section.sh_type != SHT_NOBITS;

    *part = (struct elf_part){
        .address = section.sh_addr,
        .size = section.sh_size,
        .stored_size = stored ? section.sh_size : 0,
        .bytes = elf->file.bytes + (stored ? section.sh_offset : 0),
        .alignment = section.sh_addralign,
        .type = section.sh_type,
        .executable = section.sh_flags & SHF_EXECINSTR,
        .writable = section.sh_flags & SHF_WRITE,
        .thread_local = section.sh_flags & SHF_TLS,
    };
    return (section.sh_flags & SHF_ALLOC) && part->size > 0;
}

uint64_t elf_dynamic_value(const struct elf *elf, int64_t tag)
{
    unsigned index = 0;

    while (index < elf->header.e_phnum && segment_at(elf, index).p_type != PT_DYNAMIC)
        index++;
    if (index == elf->header.e_phnum)
        return 0;

    Elf64_Phdr segment = segment_at(elf, index);
    Elf64_Dyn entry;

    if (!holds(elf, segment.p_offset, segment.p_filesz))
        return 0;
    for (uint64_t at = 0; at + sizeof(entry) <= segment.p_filesz; at += sizeof(entry)) {
        memcpy(&entry, elf->file.bytes + segment.p_offset + at, sizeof(entry));
        if (entry.d_tag == tag)
            return entry.d_un.d_val;
    }
    return 0;
}

void elf_each_mapping_symbol(const struct elf *elf, void *context,
                             void (*note)(void *context, uint64_t address, bool data))
{
    unsigned index = 0;

    while (index < elf->header.e_shnum && section_at(elf, index).sh_type != SHT_SYMTAB)
        index++;
    if (index == elf->header.e_shnum || section_at(elf, index).sh_link >= elf->header.e_shnum)
        return;

    Elf64_Shdr table = section_at(elf, index);
    Elf64_Shdr names = section_at(elf, table.sh_link);
    Elf64_Sym symbol;

    if (names.sh_type != SHT_STRTAB)
        return;
    for (uint64_t at = 0; at + sizeof(symbol) <= table.sh_size; at += sizeof(symbol)) {
        memcpy(&symbol, elf->file.bytes + table.sh_offset + at, sizeof(symbol));
        if ((uint64_t)symbol.st_name + 2 > names.sh_size)
            continue;

        const uint8_t *name = elf->file.bytes + names.sh_offset + symbol.st_name;

        if (name[0] == '$' && (name[1] == 'd' || name[1] == 'x'))
            note(context, symbol.st_value, name[1] == 'd');
    }
}
