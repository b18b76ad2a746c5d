/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef MONITOR_START_H
#define MONITOR_START_H

#include "monitor/hart.h"

/* Every hart calls this on its own stack, once the loader has described the platform. */
_Noreturn void monitor_start(struct hart *hart);

#endif
