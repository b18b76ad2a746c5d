/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/supervisor.h"

void supervisor_blank(struct supervisor *state)
{
    const struct features has = platform.has;

    blank_all(state, &has);
}

void supervisor_restore(struct supervisor *state)
{
    const struct features has = platform.has;

    restore_all(state, &has);
}
