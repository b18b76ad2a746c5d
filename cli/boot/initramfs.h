/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_BOOT_INITRAMFS_H
#define CLI_BOOT_INITRAMFS_H

#include "cli/boot/added.h"

/* The guest's root file system, with the added files in /root. Gives a path for QEMU. */
char *initramfs_build(const struct added *added);

#endif
