/* SPDX-License-Identifier: BSD-2-Clause */
/* Makes the SBI calls in its input: a count, then extension, function and six arguments for each.
 */
#include "tests/bare/bare.h"

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id, (void)tree;
    for (const uint64_t *call = INPUT + 1; call < INPUT + 1 + 8 * INPUT[0]; call += 8)
        report_result("call", sbi_call(call[0], call[1], call + 2));
}
