/* SPDX-License-Identifier: BSD-2-Clause */
/* A file of its own, so that the tests can link a runtime that believes everything. */
#include "runtime/host/call.h"

void host_require(bool plausible)
{
    if (!plausible)
        machine_exit(ENDED_BY_LIE);
}
