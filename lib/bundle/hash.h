/* SPDX-License-Identifier: BSD-2-Clause */
/* The hash of a bundle's blocks: TurboSHAKE128 (RFC 9861), with 1 + the level as its domain. */
#ifndef LIB_BUNDLE_HASH_H
#define LIB_BUNDLE_HASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BUNDLE_BLOCK_SIZE 4096
#define BUNDLE_HASH_SIZE  32

/* The block is aligned to 8 bytes. Only RISC-V heeds use_zbb. */
void bundle_hash(uint8_t digest[BUNDLE_HASH_SIZE], const void *block, unsigned level, bool use_zbb);

#endif
