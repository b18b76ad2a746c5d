/* SPDX-License-Identifier: BSD-2-Clause */
/* Exceptions that reach machine mode but are a lower mode's to handle. */
#ifndef MONITOR_REDIRECT_H
#define MONITOR_REDIRECT_H

#include <stdint.h>

/* Does what the hardware would have done had the current exception been delegated. */
void redirect_exception(uint64_t cause);

/* Turns the mstatus of a trap to machine mode into one whose mret enters supervisor's handler. */
uint64_t redirect_status(uint64_t status);

#endif
