/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_BOOT_GDB_H
#define CLI_BOOT_GDB_H

#include "cli/boot/files.h"

/* Gives a socket that listens on loopback, and prints the command that connects to it. */
int gdb_listen(const struct request *request, const struct boot_files *files);

#endif
