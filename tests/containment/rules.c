/* SPDX-License-Identifier: BSD-2-Clause */
/* The scanner, the views and the proofs' model of Smepmp, in a shape that Python can call. */
#include "lib/riscv.h"
#include "lib/scan.h"
#include "lib/views/compartment_view.h"
#include "tests/proofs/smepmp.h"

size_t rules_allowed(uint32_t *allowed, size_t room, enum scan_subject subject);
void rules_enclave_view(struct view *view, const struct host_view *host, struct range memory,
                        struct range shared);
unsigned rules_rights(const struct view *view, uint64_t grain, uint64_t address);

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

unsigned rules_rights(const struct view *view, uint64_t grain, uint64_t address)
{
    struct pmp_hardware hardware = {VIEW_ENTRIES, PHYSICAL_LIMIT / 4 - 1, grain / 4 - 1};
    bool matches[VIEW_ENTRIES];

    for (unsigned i = 0; i < VIEW_ENTRIES; i++)
        matches[i] = smepmp_matches(hardware, view->config.entries, view->addresses, i, address);
    return smepmp_rights(view->config.entries, matches);
}
