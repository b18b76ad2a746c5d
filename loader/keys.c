/* SPDX-License-Identifier: BSD-2-Clause */
/* The key chain; docs/attestation.md describes it. Assumption 11 makes it mean something. */
#include "loader/loader.h"
#include "monitor/enclave/secrets.h"

#define LABEL_SIZE 16

/* SHA3-512(the device's expanded secret key, label, data) */
static void derive(uint8_t output[SHA3_SIZE], const struct ed25519_key *device,
                   const char label[LABEL_SIZE], const void *data, size_t size)
{
    struct sha3 hash;

    sha3_init(&hash);
    sha3_update(&hash, device->secret, sizeof(device->secret));
    sha3_update(&hash, label, LABEL_SIZE);
    sha3_update(&hash, data, size);
    sha3_final(output, &hash);
}

void keys_derive(struct device_secrets *given)
{
    struct dorami_monitor_certificate *certificate = &secrets.certificate;
    const struct image_config *config = &image_start.config;
    uint32_t sealing_policy[] = {platform.basis.unprotected, config->security_version};
    /* The stack used here is wiped with the loader. */
    struct ed25519_key device;
    uint8_t seed[SHA3_SIZE];

    image_measure(certificate->measurement, &image_start);
    if (!(config->flags & IMAGE_HANDOVER)) {
        root_of_trust_seed(given->identity, certificate->measurement);
        memcpy(given->sealing, given->identity, SEED_SIZE);
    }
    ed25519_key_from_seed(&device, given->identity);

    derive(seed, &device, "DORAMI monitor 1", certificate->measurement, SHA3_SIZE);
    ed25519_key_from_seed(&secrets.monitor_key, seed);
    memcpy(certificate->public_key, secrets.monitor_key.public_key, DORAMI_PUBLIC_KEY_SIZE);
    memcpy(certificate->device_key, device.public_key, DORAMI_PUBLIC_KEY_SIZE);
    ed25519_sign(certificate->signature, &device, certificate,
                 offsetof(struct dorami_monitor_certificate, signature));

    /* Not from the measurement: sealed data must open under a later monitor. */
    ed25519_key_from_seed(&device, given->sealing);
    derive(secrets.sealing_root, &device, "DORAMI sealing 1", sealing_policy,
           sizeof(sealing_policy));
}
