/* SPDX-License-Identifier: BSD-2-Clause */
/* The image: a copy of the window's first bytes, with this header in its first page. */
#ifndef LIB_FORMATS_IMAGE_H
#define LIB_FORMATS_IMAGE_H

#include <stddef.h>

#include "lib/crypto/sha3.h"
#include "lib/formats/settings.h"
#include "lib/range.h"

#define IMAGE_FORWARD_ALL 1U
#define IMAGE_UNPROTECTED 2U
#define IMAGE_GUARD_DMA   4U
#define IMAGE_HANDOVER    8U /* the stage before gives the device's secrets */
#define IMAGE_FLAGS       15U

/* Less than a pool's unit, so it rounds down to nothing. */
#define IMAGE_NO_POOL 1

/* The node of reserved memory that holds those secrets. */
#define HANDOVER_COMPATIBLE "google,open-dice"

#define IMAGE_EXTENSIONS_MAX 4
#define IMAGE_GRANTS_MAX     9

/* Compartment 0 is the firmware and lies last in memory. The others are modules. */
#define FIRMWARE_COMPARTMENT 0

/* Unused places are zero. The firmware has no extensions, and with no grants gets the defaults. */
struct image_rights {
    uint32_t extensions[IMAGE_EXTENSIONS_MAX];
    struct range grants[IMAGE_GRANTS_MAX];
};

/* Measured. */
struct image_config {
    uint32_t code_end; /* of the monitor and the loader */
    uint32_t flags;
    uint32_t security_version;
    uint32_t compartment_count;
    struct image_rights rights[COMPARTMENTS_MAX];
};

/* Offsets of a compartment's parts; see lib/crossing.h. Not measured. */
struct image_place {
    uint32_t start;
    uint32_t port;
    uint32_t data;
    uint32_t end;
};

struct image_header {
    uint64_t jump;
    uint64_t magic;
    uint32_t version;
    uint32_t size;           /* of the file */
    uint64_t pool_size;      /* 0: 5/16 of the RAM; or IMAGE_NO_POOL */
    uint8_t device_seed[32]; /* all zero: the public development key */
    struct image_place places[COMPARTMENTS_MAX];
    struct image_config config;
    char packed_by[16]; /* a release number */
    uint64_t checksum;  /* 0: none, as in release 1 */
};

_Static_assert(sizeof(struct image_header) <= PAGE_SIZE, "the header has one page");

/* Says what is wrong with an image of which `size` bytes can be read, or gives NULL. */
const char *image_check(const void *image, size_t size);

/* The functions below take an image that has passed image_check. */

/* Against damage, not against an attacker. It depends on the device key: never show or keep it. */
uint64_t image_checksum(const struct image_header *header);

/* The monitor's measurement: the first instruction, the configuration, the monitor, the loader. */
void image_measure(uint8_t measurement[SHA3_SIZE], const void *image);

/* NULL for an image of release 1. */
const struct settings *image_find_settings(const void *image);

#endif
