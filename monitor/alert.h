/* SPDX-License-Identifier: BSD-2-Clause */
/* How the monitor reports trouble. No argument may be a secret. */
#ifndef MONITOR_ALERT_H
#define MONITOR_ALERT_H

#include "monitor/hart.h"

/* Then stops this hart for good, or leaves the host's view loaded. */
void alert(struct hart *hart, bool halts, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
