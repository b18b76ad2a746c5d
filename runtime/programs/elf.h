/* SPDX-License-Identifier: BSD-2-Clause */
/* Mapping a program or its interpreter into a new space. */
#ifndef RUNTIME_PROGRAMS_ELF_H
#define RUNTIME_PROGRAMS_ELF_H

#include "runtime/files/file.h"

#define ELF_SEGMENT_SIZE 56

struct elf_image {
    uint64_t base;
    uint64_t entry;
    uint64_t headers;
    uint64_t header_count;
    uint64_t end;
    bool wants_executable_stack;
    char *interpreter; /* from the heap, or NULL */
};

/* Gives 0, -ENOEXEC or another errno. The caller frees `interpreter` in any case. */
long elf_load(struct elf_image *image, struct space *space, struct file *file, bool is_interpreter);

#endif
