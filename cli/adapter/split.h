/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef CLI_ADAPTER_SPLIT_H
#define CLI_ADAPTER_SPLIT_H

#include "cli/adapter/program.h"

/* PMP ends the code at a page boundary, which must fall between the program's code and data. */
struct split {
    uint32_t boundary;
    uint32_t alignment; /* of the program's base, were the boundary a multiple of a page */
};

/* Where data follows the code on the same page, the whole program shifts within its pages. */
struct split split_find(const struct program *program, struct adaptation *result);

#endif
