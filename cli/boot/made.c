/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/made.h"

#include <elf.h>
#include <libfdt.h>
#include <stdlib.h>
#include <sys/random.h>

#include "cli/boot/files.h"

#define TREE_ROOM 0x10000

char *made_kernel_elf(struct blob kernel, uint64_t address)
{
    struct {
        Elf64_Ehdr file;
        Elf64_Phdr segment;
    } headers = {
        {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
         .e_type = ET_EXEC,
         .e_machine = EM_RISCV,
         .e_version = EV_CURRENT,
         .e_entry = address,
         .e_phoff = sizeof(headers.file),
         .e_ehsize = sizeof(headers.file),
         .e_phentsize = sizeof(headers.segment),
         .e_phnum = 1},
        {.p_type = PT_LOAD,
         .p_flags = PF_R | PF_W | PF_X,
         .p_offset = sizeof(headers),
         .p_vaddr = address,
         .p_paddr = address,
         .p_filesz = kernel.size,
         .p_memsz = kernel.size},
    };
    int file = memory_file_create();

    memory_file_append(file, &headers, sizeof(headers));
    memory_file_append(file, kernel.bytes, kernel.size);
    return memory_file_path(file);
}

char *made_seeded_tree(const char *path)
{
    struct blob built = cli_read_file(path, TREE_ROOM);
    void *tree = cli_allocate(TREE_ROOM);
    int file = memory_file_create();
    uint8_t seed[32];

    if (getrandom(seed, sizeof(seed), 0) != sizeof(seed))
        cli_refuse("this machine gives no random numbers to pass on");
    if (fdt_check_full(built.bytes, built.size) < 0 ||
        fdt_open_into(built.bytes, tree, TREE_ROOM) < 0 ||
        fdt_setprop(tree, fdt_path_offset(tree, "/chosen"), "rng-seed", seed, sizeof(seed)) < 0 ||
        fdt_pack(tree) < 0)
        cli_refuse("%s is damaged; build or install DORAMI again", path);
    memory_file_append(file, tree, fdt_totalsize(tree));
    free(built.bytes);
    free(tree);
    return memory_file_path(file);
}
