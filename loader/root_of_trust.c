/* SPDX-License-Identifier: BSD-2-Clause */
/* Stands in for a hardware root of trust: whoever can read the image knows the device key. */
#include <string.h>

#include "loader/loader.h"

void root_of_trust_seed(uint8_t seed[32], const uint8_t measurement[SHA3_SIZE])
{
    (void)measurement;
    memcpy(seed, image_start.device_seed, sizeof(image_start.device_seed));
    if (memcmp(seed, (uint8_t[SEED_SIZE]){0}, SEED_SIZE) == 0)
        log_line("the device key is the public development key; reports prove nothing");
}
