/* SPDX-License-Identifier: BSD-2-Clause */
/* How the monitor reports trouble. No argument may be a secret. */
#ifndef MONITOR_ALERT_H
#define MONITOR_ALERT_H

#include "monitor/hart.h"

/* Leaves the host's view loaded. */
void alert_warn(struct hart *hart, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Stops this hart for good. */
_Noreturn void alert_halt(struct hart *hart, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
