/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef SHIM_HIDE_H
#define SHIM_HIDE_H

#include <stdint.h>

/* Misspells, in a flat device tree, each extension whose CSRs a compartment may not have. */
void hide_extensions(uint8_t *tree);

#endif
