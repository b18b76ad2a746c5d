/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/check.h"

#include <elf.h>
#include <endian.h>
#include <string.h>

#include "cli/image/file.h"

#define TREE_MAGIC "\xD0\x0D\xFE\xED"

/* Offsets and sizes in a PE file. */
enum {
    PE_POINTER = 0x3C,
    PE_SECTION_COUNT = 6,
    PE_OPTIONAL_SIZE = 20,
    PE_HEADER_SIZE = 24,
    SECTION_FILE_SIZE = 16,
    SECTION_FILE_OFFSET = 20,
    SECTION_HEADER_SIZE = 40
};

static bool holds_at(struct blob file, size_t offset, const char *text)
{
    return file.size >= offset + strlen(text) && !memcmp(file.bytes + offset, text, strlen(text));
}

static bool is_text(struct blob file)
{
    for (size_t i = 0; i < file.size; i++)
        if (file.bytes[i] < '\t')
            return false;
    return true;
}

static bool lies_within(struct blob file, uint64_t offset, uint64_t size)
{
    return offset <= file.size && size <= file.size - offset;
}

void check_elf(const char *path, struct blob file, struct range room, const char *remedy)
{
    const Elf64_Ehdr *header = (const Elf64_Ehdr *)file.bytes;

    if (file.size < sizeof(*header))
        cli_refuse("%s is cut short; build or copy it again", path);
    if (header->e_machine != EM_RISCV)
        cli_refuse("%s is for another architecture; build it for riscv64", path);
    if (header->e_ident[EI_CLASS] != ELFCLASS64)
        cli_refuse("%s is 32-bit; build it for riscv64", path);
    if (header->e_phnum == 0)
        cli_refuse("%s has nothing to load; link it first", path);
    if (!lies_within(file, header->e_phoff, header->e_phnum * sizeof(Elf64_Phdr)))
        cli_refuse("%s is cut short; build or copy it again", path);
    for (size_t i = 0; i < header->e_phnum; i++) {
        Elf64_Phdr segment;

        memcpy(&segment, file.bytes + header->e_phoff + i * sizeof(segment), sizeof(segment));
        if (segment.p_type != PT_LOAD || segment.p_memsz == 0)
            continue;
        if (segment.p_filesz > 0 && !lies_within(file, segment.p_offset, segment.p_filesz))
            cli_refuse("%s is cut short; build or copy it again", path);
        if (segment.p_paddr < room.base || segment.p_memsz > room.size ||
            segment.p_paddr - room.base > room.size - segment.p_memsz)
            cli_refuse("%s is an ELF that loads at 0x%lx, outside 0x%lx-0x%lx; %s", path,
                       segment.p_paddr, room.base, room.base + room.size, remedy);
    }
}

void check_plain_firmware(const char *path, struct blob file, uint64_t window)
{
    static const uint8_t mret[] = {0x73, 0x00, 0x20, 0x30};
    static const char remedy[] = "give an image from 'dorami pack', or OpenSBI's fw_dynamic.bin";
    const char *foreign = cli_describe_foreign(file);

    if (foreign)
        cli_refuse("%s is %s; %s", path, foreign, remedy);
    if (holds_at(file, 0, ELFMAG))
        check_elf(path, file, (struct range){window, WINDOW_SIZE}, remedy);
    else if (!memmem(file.bytes, file.size, mret, sizeof(mret)))
        cli_refuse("%s is neither a DORAMI image nor RISC-V firmware; %s", path, remedy);
}

static uint32_t field_at(struct blob file, uint64_t offset, size_t size)
{
    uint32_t field = 0;

    if (lies_within(file, offset, size))
        memcpy(&field, file.bytes + offset, size);
    return field;
}

/*
 * The size in Linux's own header counts its zeroed data too, so it says nothing of the file's. The
 * sections of the PE header do, where the kernel has one for EFI; their last page may be padding.
 */
static bool is_cut_short(struct blob file)
{
    uint64_t header = field_at(file, PE_POINTER, 4);

    if (!holds_at(file, 0, "MZ") || header == 0)
        return false;
    if (file.size < PAGE_SIZE)
        return true;
    if (!holds_at(file, header, "PE"))
        return false;

    uint64_t section = header + PE_HEADER_SIZE + field_at(file, header + PE_OPTIONAL_SIZE, 2);

    for (uint32_t left = field_at(file, header + PE_SECTION_COUNT, 2); left > 0; left--) {
        uint64_t start = field_at(file, section + SECTION_FILE_OFFSET, 4);

        if (start + field_at(file, section + SECTION_FILE_SIZE, 4) > file.size + PAGE_SIZE)
            return true;
        section += SECTION_HEADER_SIZE;
    }
    return false;
}

uint64_t check_raw_kernel(const char *path, struct blob file, uint64_t room)
{
    static const char remedy[] = "give an uncompressed riscv64 kernel image or ELF";
    const char *foreign = cli_describe_foreign(file);
    uint64_t size = file.size;

    if (image_file_has_magic(file))
        cli_refuse("%s is a DORAMI image; give it with --image", path);
    /* An SPL given as the image reads a FIT from where the kernel lies. */
    if (holds_at(file, 0, TREE_MAGIC))
        foreign = NULL;
    if (holds_at(file, 56, "RSC\x05"))
        memcpy(&size, file.bytes + 16, sizeof(size));
    else if (foreign || is_text(file))
        cli_refuse("%s is %s; %s", path, foreign ? foreign : "text", remedy);
    else if (file.size < 4 || (file.bytes[0] == 0 && file.bytes[1] == 0))
        cli_refuse("%s does not start with an instruction; %s", path, remedy);
    if (size < file.size)
        size = file.size;
    if (size > room)
        cli_refuse("%s does not fit in the machine; raise --memory", path);
    if (is_cut_short(file))
        cli_refuse("%s is cut short; build or copy it again", path);
    return size;
}

void check_tree(const char *path, struct blob file)
{
    const uint32_t *words = (const uint32_t *)file.bytes;
    const char *foreign = cli_describe_foreign(file);

    if (file.size < 8 || !holds_at(file, 0, TREE_MAGIC))
        cli_refuse("%s is %s; make a binary device tree with 'dtc -O dtb'", path,
                   foreign ? foreign : "not a binary device tree");
    if (be32toh(words[1]) > file.size)
        cli_refuse("%s is cut short; build or copy it again", path);
}
