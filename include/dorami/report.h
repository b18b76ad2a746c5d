/* SPDX-License-Identifier: BSD-2-Clause */
/* Attestation reports. Integers are little-endian; signatures are Ed25519 over SHA3-512. */
#ifndef DORAMI_REPORT_H
#define DORAMI_REPORT_H

#include <stdint.h>

#define DORAMI_HASH_SIZE       64
#define DORAMI_SIGNATURE_SIZE  64
#define DORAMI_PUBLIC_KEY_SIZE 32
#define DORAMI_REPORT_DATA_MAX 1024

#define DORAMI_REPORT_MAGIC   0x522D494D41524F44 /* "DORAMI-R" */
#define DORAMI_REPORT_VERSION 1

/* Who chose the data. A host's nonce must never pass for something that the program said. */
#define DORAMI_PURPOSE_PROGRAM    0
#define DORAMI_PURPOSE_HOST_NONCE 1

struct dorami_monitor_certificate {
    uint8_t measurement[DORAMI_HASH_SIZE];
    uint8_t public_key[DORAMI_PUBLIC_KEY_SIZE];
    uint8_t signature[DORAMI_SIGNATURE_SIZE];   /* the device key's, of the two fields above */
    uint8_t device_key[DORAMI_PUBLIC_KEY_SIZE]; /* unsigned: a hint, never a root of trust */
};

/* Keystone's report, 1352 bytes. */
struct dorami_keystone_report {
    uint8_t measurement[DORAMI_HASH_SIZE];
    uint64_t data_size;
    uint8_t data[DORAMI_REPORT_DATA_MAX];
    /* The monitor key's, from the report's first byte to the last byte of data in use. */
    uint8_t signature[DORAMI_SIGNATURE_SIZE];
    struct dorami_monitor_certificate monitor;
};

/* The report of an enclave in the pool, 1416 bytes. The body's signature covers the header too. */
struct dorami_report {
    uint64_t magic;
    uint64_t version;
    uint64_t flags;
    uint64_t memory_size;
    uint64_t purpose;
    uint64_t reserved[3];
    struct dorami_keystone_report body;
};

#endif
