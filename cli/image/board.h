/* SPDX-License-Identifier: BSD-2-Clause */
/* What DORAMI finds in a board's device tree, for people. */
#ifndef CLI_IMAGE_BOARD_H
#define CLI_IMAGE_BOARD_H

#include "cli/image/preview.h"

/* Adds the record "board" to the open outline. */
void board_show(const struct preview *preview);

/* Warns, on standard error, of what the tree lacks or has wrong. */
void board_warn(const struct preview *preview);

#endif
