/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_BOOT_MACHINE_H
#define CLI_BOOT_MACHINE_H

#include "cli/boot/files.h"

/* QEMU's command line. The console is its standard input and output; a socket may be -1. */
struct list machine_arguments(const struct request *request, const struct boot_files *files,
                              int channel_socket, int gdb_socket);

#endif
