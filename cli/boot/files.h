/* SPDX-License-Identifier: BSD-2-Clause */
/* The files that QEMU loads. Copies live in memory, so that nothing is ever left behind. */
#ifndef CLI_BOOT_FILES_H
#define CLI_BOOT_FILES_H

#include "cli/boot/added.h"
#include "lib/formats/image.h"

/* Paths for QEMU; NULL for a file that is not used. */
struct boot_files {
    const char *image;
    const char *kernel;
    const char *tree;
    const char *initramfs;
    const char *handover;              /* a device of QEMU's that writes it at each reset */
    const struct image_header *header; /* NULL for plain firmware */
    bool kernel_is_elf;
    struct added added;
};

/* Refuses a file that cannot be what its option says. */
struct boot_files files_prepare(const struct request *request);

/* A nameless file that QEMU inherits, and the path by which it opens it. */
int memory_file_create(void);
void memory_file_append(int file, const void *bytes, size_t size);
char *memory_file_path(int file);

#endif
