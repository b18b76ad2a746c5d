/* SPDX-License-Identifier: BSD-2-Clause */
/* The scanner and the views, in a shape that Python can call. */
#include "lib/riscv.h"
#include "lib/scan.h"
#include "lib/views/compartment_view.h"

size_t rules_allowed(uint32_t *allowed, size_t room, enum scan_subject subject);
void rules_enclave_view(struct view *view, const struct host_view *host, struct range memory,
                        struct range shared);

/* Lists, of all 2^25 words with the SYSTEM opcode, those that the scanner lets through. */
size_t rules_allowed(uint32_t *allowed, size_t room, enum scan_subject subject)
{
    size_t count = 0;

    for (uint32_t upper = 0; upper < 1U << 25 && count < room; upper++)
        if (!scan_instruction(upper << 7 | OPCODE_SYSTEM, subject))
            allowed[count++] = upper << 7 | OPCODE_SYSTEM;
    return count;
}

/* What monitor/enclave/run.c loads. */
void rules_enclave_view(struct view *view, const struct host_view *host, struct range memory,
                        struct range shared)
{
    *view = host->view;
    view->config = host->in_enclave;
    view_enclave_addresses(&view->addresses[ENTRY_MEMORY_BASE], memory, shared);
}
