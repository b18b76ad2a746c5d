/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Folded data can lie among code. Each pair of bytes is twice a count of zeros, then the byte that
 * follows them. The first of a pair is even, so no pair starts a system instruction.
 */
#ifndef CLI_ADAPTER_FOLD_H
#define CLI_ADAPTER_FOLD_H

#include <stdint.h>

/* Gives the folded size. With NULL for `folded` it only counts. */
static inline uint32_t fold(uint8_t *folded, const uint8_t *data, uint32_t size)
{
    uint32_t length = 0;
    uint8_t zeros = 0;

    for (uint32_t at = 0; at < size; at++) {
        if (data[at] == 0 && zeros < INT8_MAX) {
            zeros++;
            continue;
        }
        if (folded) {
            folded[length] = 2 * zeros;
            folded[length + 1] = data[at];
        }
        length += 2;
        zeros = 0;
    }
    return length;
}

#endif
