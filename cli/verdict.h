/* SPDX-License-Identifier: BSD-2-Clause */
/* What `dorami verify` prints. */
#ifndef CLI_VERDICT_H
#define CLI_VERDICT_H

#include <dorami/verify.h>

struct verdict {
    struct dorami_expected expected;
    const struct dorami_identity *least; /* NULL unless an author was asked for */
    bool is_of_certificate;
    unsigned mismatches;
    struct dorami_claims claims;
    struct dorami_identity found;
};

void verdict_print_text(const struct verdict *verdict);
void verdict_print_json(const struct verdict *verdict);

#endif
