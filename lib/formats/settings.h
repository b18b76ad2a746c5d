/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What `dorami pack` tells the loader of devices and cores. It starts the image's second page, so
 * the monitor's measurement covers it. Release 1's images have none.
 */
#ifndef LIB_FORMATS_SETTINGS_H
#define LIB_FORMATS_SETTINGS_H

#define SETTINGS_MAGIC   0x432D494D41524F44 /* "DORAMI-C" */
#define SETTINGS_VERSION 1
#define SETTINGS_SIZE    0x1000

#ifndef __ASSEMBLER__
#include <stdint.h>

#define KNOWN_DEVICES_MAX 84
#define CSR_RANGES_MAX    12

/* docs/devices.md says what follows from each. */
enum device_role {
    ROLE_UNKNOWN,
    ROLE_PASSIVE,
    ROLE_SHARED,
    ROLE_RESET,
    ROLE_UART,
    ROLE_CLINT,
    ROLE_MSWI,
    ROLE_MTIMER,
    ROLE_TIMER,
    ROLE_APLIC,
    ROLE_IMSIC,
    ROLE_IOMMU,
    ROLE_REFUSED,
    ROLE_WHOLE_FENCES,
    ROLE_STICKY_TLB,
};

/* Registers count in units of the node's reg-shift. A width of 0: the monitor has no driver. */
struct uart_layout {
    uint8_t width;
    uint8_t data;
    uint8_t status;
    uint8_t ready_bit;
    uint8_t ready_level;
    uint8_t control;
    uint8_t enable_bits; /* to set in `control` */
};

struct known_device {
    char name[40]; /* of a node, or one of its compatible strings; padded with zeros */
    uint8_t role;
    struct uart_layout uart;
};

struct csr_range {
    uint16_t first;
    uint16_t last;
};

/* Unused places are zero. */
struct settings {
    uint64_t magic;
    uint64_t version;
    struct csr_range allowed_csrs[CSR_RANGES_MAX];
    struct known_device devices[KNOWN_DEVICES_MAX]; /* the first that matches counts */
};

_Static_assert(sizeof(struct settings) == SETTINGS_SIZE, "the settings have one page");
#endif

#endif
