/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_IMAGE_DISASSEMBLE_H
#define CLI_IMAGE_DISASSEMBLE_H

#include <stdint.h>

#define DISASSEMBLY_SIZE 48

/* The assembly text of a system instruction; ".word" and its value for any other. */
void disassemble(char text[DISASSEMBLY_SIZE], uint32_t word);

#endif
