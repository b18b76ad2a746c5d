/* SPDX-License-Identifier: BSD-2-Clause */
/* QEMU's process. However this one ends, QEMU ends with it and the terminal is restored. */
#ifndef CLI_BOOT_EMULATOR_H
#define CLI_BOOT_EMULATOR_H

#include "cli/boot/files.h"

/* The host's ends of the lines to the machine. Only the console's output blocks. */
struct lines {
    int console_output;
    int console_input;
    int channel; /* -1 without an agent */
};

struct lines emulator_start(const struct request *request, const struct boot_files *files);

/* The device tree that QEMU makes for the machine. */
struct blob emulator_dump_tree(const struct request *request, const struct boot_files *files);

/* Safe in a signal handler. */
void emulator_stop(void);

/* Waits for QEMU to end by itself, and gives its status as wait does. */
int emulator_wait(void);

/* What QEMU has written to its standard error. */
const char *emulator_messages(void);

double emulator_cpu_seconds(void);

#endif
