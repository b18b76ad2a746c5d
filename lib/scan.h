/* SPDX-License-Identifier: BSD-2-Clause */
/* The scanner: which instructions a compartment may hold. */
#ifndef LIB_SCAN_H
#define LIB_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/formats/settings.h"

/* A module may do less than the firmware: the counters and machine interrupts are not its own. */
enum scan_subject {
    SCAN_FIRMWARE,
    SCAN_MODULE
};

struct finding {
    size_t offset;
    uint32_t instruction;
    const char *reason;
};

/* Says why an instruction is refused, or gives NULL. */
const char *scan_instruction(uint32_t instruction, enum scan_subject subject);

/* Whether the specification leaves a CSR's number to vendors. */
bool scan_is_vendor_csr(unsigned csr);

/* Whether an instruction is an access to such a CSR, and within the allowed ranges. */
bool scan_is_allowed_vendor_access(uint32_t instruction,
                                   const struct csr_range allowed[CSR_RANGES_MAX]);

/* Finds the first refused instruction at offset `from`, from + 2, ... of the code before `end`. */
bool scan_next(struct finding *finding, const uint8_t *code, size_t from, size_t end,
               enum scan_subject subject);

/* In image.c: the same over all that a compartment can execute, by offsets in a checked image. */
bool image_scan_next(struct finding *finding, const void *image, unsigned compartment, size_t from);

#endif
