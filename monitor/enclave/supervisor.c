/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/supervisor.h"

void supervisor_switch_any(struct supervisor *state, bool entering)
{
    const struct features has = platform.has;

    if (entering)
        blank_all(state, &has);
    else
        restore_all(state, &has);
}
