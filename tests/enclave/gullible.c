/* SPDX-License-Identifier: BSD-2-Clause */
/* Takes the place of runtime/host/guard.c, to show what the lies do without it. */
#include "runtime/host/call.h"

void host_require(bool plausible)
{
    (void)plausible;
}
