/* SPDX-License-Identifier: BSD-2-Clause */
/* Keccak-f[1600], for sha3.c: keccak_riscv.S where there is no operating system, else keccak.c. */
#ifndef LIB_CRYPTO_KECCAK_H
#define LIB_CRYPTO_KECCAK_H

#include <stdbool.h>
#include <stdint.h>

#define KECCAK_ROUNDS 24

extern const uint64_t keccak_round_constants[KECCAK_ROUNDS];

/* Lane (x, y) is lanes[x + 5 * y]. */
void keccak_permute(uint64_t lanes[25], bool use_zbb);
/* Keccak-p[1600, count]. Only keccak.c has it. */
void keccak_last_rounds(uint64_t lanes[25], unsigned count);

#endif
