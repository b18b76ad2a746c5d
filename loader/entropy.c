/* SPDX-License-Identifier: BSD-2-Clause */
/* The monitor's randomness, from Zkr and from the previous stage's seed (assumption 14). */
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/cache.h"
#include "monitor/enclave/secrets.h"
#include "monitor/enclave/table.h"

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

/* A seed that was compiled into the tree shows at the next warm reset, or by having one value. */
static bool is_fresh(const uint8_t *seed, int size)
{
    uint64_t last_fingerprint = enclave_table.last_boot_seed;
    uint8_t digest[SHA3_SIZE];

    if (size < BOOT_SEED_MIN)
        return false;
    sha3_digest(digest, seed, size);
    memcpy(&enclave_table.last_boot_seed, digest, sizeof(enclave_table.last_boot_seed));
    if (enclave_table.last_boot_seed != last_fingerprint && memcmp(seed, seed + 4, size - 4) != 0)
        return true;
    log_warning("the rng-seed is a constant, and does not count");
    return false;
}

void entropy_gather(void *tree)
{
    int size = 0;
    uint8_t *boot_seed = fdt_getprop_w(tree, fdt_path_offset(tree, "/chosen"), "rng-seed", &size);
    uint64_t moment = csr_read(mcycle);
    uint8_t replacement[SHA3_SIZE];
    struct sha3 hash;

    size = boot_seed ? size : 0;
    sha3_init(&hash);
    /* Earlier stages leave copies of their tree, so the seed may be fresh but not secret. */
    sha3_update(&hash, secrets.monitor_key.secret, sizeof(secrets.monitor_key.secret));
    sha3_update(&hash, &moment, sizeof(moment));
    sha3_update(&hash, boot_seed, size);
    secrets.has_entropy = absorb_zkr(&hash) || is_fresh(boot_seed, size);
    sha3_final(secrets.random_key, &hash);
    if (!secrets.has_entropy)
        log_warning("neither Zkr nor an rng-seed: enclaves get no random numbers");

    /* The host still wants a seed. It gets one from which the monitor's cannot be worked out. */
    sha3_digest(replacement, secrets.random_key, SHA3_SIZE);
    for (int i = 0; i < size; i++)
        boot_seed[i] = i < SHA3_SIZE ? replacement[i] : 0;
    cache_flush((struct range){(uint64_t)boot_seed, size});
}
