/* SPDX-License-Identifier: BSD-2-Clause */
/* The permutation in portable C. The steps have their names from FIPS 202, section 3.2. */
#include "lib/crypto/keccak.h"

static uint64_t rotate_left(uint64_t lane, unsigned count)
{
    return lane << count | lane >> (-count & 63);
}

static void theta(uint64_t lanes[25])
{
    uint64_t parity[5] = {0};

#pragma GCC unroll 25
    for (unsigned i = 0; i < 25; i++)
        parity[i % 5] ^= lanes[i];
#pragma GCC unroll 25
    for (unsigned i = 0; i < 25; i++)
        lanes[i] ^= parity[(i + 4) % 5] ^ rotate_left(parity[(i + 1) % 5], 1);
}

static void rho_and_pi(uint64_t moved[25], const uint64_t lanes[25])
{
    unsigned x = 1;
    unsigned y = 0;

    moved[0] = lanes[0];
#pragma GCC unroll 24
    for (unsigned step = 1; step < 25; step++) {
        unsigned next_y = (2 * x + 3 * y) % 5;

        moved[y + 5 * next_y] = rotate_left(lanes[x + 5 * y], step * (step + 1) / 2 % 64);
        x = y;
        y = next_y;
    }
}

static void chi(uint64_t lanes[25], const uint64_t moved[25])
{
#pragma GCC unroll 25
    for (unsigned i = 0; i < 25; i++) {
        unsigned row = i - i % 5;

        lanes[i] = moved[i] ^ (~moved[row + (i + 1) % 5] & moved[row + (i + 2) % 5]);
    }
}

void keccak_last_rounds(uint64_t lanes[25], unsigned count)
{
    uint64_t moved[25];

    for (unsigned round = KECCAK_ROUNDS - count; round < KECCAK_ROUNDS; round++) {
        theta(lanes);
        rho_and_pi(moved, lanes);
        chi(lanes, moved);
        lanes[0] ^= keccak_round_constants[round];
    }
}

void keccak_permute(uint64_t lanes[25], bool use_zbb)
{
    (void)use_zbb;
    keccak_last_rounds(lanes, KECCAK_ROUNDS);
}
