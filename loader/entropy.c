/* SPDX-License-Identifier: BSD-2-Clause */
/* The monitor's randomness, from Zkr and from the previous stage's seed. */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/enclave/secrets.h"

#define SEED_STATE(word) ((word) >> 30 & 3)
#define SEED_READY       2

/* 2,048 bits: the specification allows a source that is half as good as it looks. */
#define SEED_SAMPLES 128
#define SEED_POLLS   (1 << 20)

#define BOOT_SEED_MIN 16

static bool absorb_zkr(struct sha3 *hash)
{
    unsigned samples = 0;

    if (!probe("csrrw t0, seed, zero"))
        return false;
    for (unsigned polls = 0; polls < SEED_POLLS && samples < SEED_SAMPLES; polls++) {
        uint32_t word = csr_swap(seed, 0);

        if (SEED_STATE(word) == SEED_READY) {
            sha3_update(hash, &word, sizeof(word));
            samples++;
        }
    }
    return samples == SEED_SAMPLES;
}

void entropy_gather(void *tree)
{
    int size = 0;
    uint8_t *boot_seed = fdt_getprop_w(tree, fdt_path_offset(tree, "/chosen"), "rng-seed", &size);
    uint8_t replacement[SHA3_SIZE];
    struct sha3 hash;

    size = boot_seed ? size : 0;
    sha3_init(&hash);
    sha3_update(&hash, boot_seed, size);
    secrets.has_entropy = absorb_zkr(&hash) || size >= BOOT_SEED_MIN;
    sha3_final(secrets.random_key, &hash);
    if (!secrets.has_entropy)
        log_warning("neither Zkr nor an rng-seed: enclaves get no random numbers");

    /* The host still wants a seed. It gets one from which the monitor's cannot be worked out. */
    sha3_digest(replacement, secrets.random_key, SHA3_SIZE);
    for (int i = 0; i < size; i++)
        boot_seed[i] = i < SHA3_SIZE ? replacement[i] : 0;
}
