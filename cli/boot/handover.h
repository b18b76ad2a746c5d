/* SPDX-License-Identifier: BSD-2-Clause */
/* Plays the stage that hands a device's key to an image packed with --handover. */
#ifndef CLI_BOOT_HANDOVER_H
#define CLI_BOOT_HANDOVER_H

#include "cli/boot/files.h"

/* If the request has a key, sets the files' handover and gives them a tree that names it. */
void handover_prepare(struct boot_files *files, const struct request *request);

#endif
