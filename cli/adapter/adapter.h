/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The adapter makes a compartment of a vendor's ELF file. Nobody trusts it: a mistake can break
 * the firmware, but the loader scans the result.
 */
#ifndef CLI_ADAPTER_ADAPTER_H
#define CLI_ADAPTER_ADAPTER_H

#include "cli/cli.h"
#include "lib/formats/image.h"

#define ADAPTER_FILE_MAX (64UL << 20)

enum rewrite {
    REWRITE_MTVEC,
    REWRITE_VIRTUAL,
    REWRITE_PMP,
    REWRITE_CONFIGURATION,
    REWRITE_CALLER,
    REWRITE_ABSENT,
    REWRITE_MRET,
    REWRITE_WFI,
    REWRITE_ACCIDENT,
    REWRITE_KINDS
};

#define WARNINGS_MAX 4
#define CSR_COUNT    4096

struct csr_set {
    bool has[CSR_COUNT];
};

/* The user's wishes for a firmware. */
struct csr_options {
    struct csr_set shadowed; /* each gets a variable for each hart */
    struct csr_set allowed;  /* each stays; the image's settings must tell the scanner so */
};

/* What became of the firmware's accesses to a CSR. */
enum csr_fate {
    CSR_UNUSED,
    CSR_KEPT,
    CSR_SHADOWED,
    CSR_ABSENT,
    CSR_REWRITTEN /* in any other way */
};

struct adaptation {
    char problem[320];                /* completes "FILE ..." */
    char warnings[WARNINGS_MAX][320]; /* likewise */
    unsigned warning_count;
    unsigned counts[REWRITE_KINDS];
    uint8_t csr_fates[CSR_COUNT];
    uint32_t base;  /* where in the image the file's first page went */
    uint32_t spare; /* bytes after its data, for stacks and heap */
};

/*
 * Appends a compartment to an image of WINDOW_SIZE bytes, and notes its place and the new size in
 * the header. Modules come first, in order, and the firmware last. `csrs` applies to the firmware
 * alone. False: see the problem.
 */
bool adapter_append(struct adaptation *result, uint8_t *image, unsigned compartment,
                    struct blob elf, struct blob shim, const struct csr_options *csrs);

/* Sets the problem, and gives false. */
bool adapter_fail(struct adaptation *result, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void adapter_warn(struct adaptation *result, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
