/* SPDX-License-Identifier: BSD-2-Clause */
/* Traps other than calls. The hardware hands most exceptions straight to supervisor mode. */
#ifndef MONITOR_TRAP_H
#define MONITOR_TRAP_H

#include "monitor/hart.h"

void trap_vector(void);
void trap_serve(struct hart *hart, uint64_t cause);

#endif
