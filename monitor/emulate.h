/* SPDX-License-Identifier: BSD-2-Clause */
/* Instructions that trap only because of the monitor's settings, or for want of a time CSR. */
#ifndef MONITOR_EMULATE_H
#define MONITOR_EMULATE_H

#include "monitor/hart.h"

/* Carries out rdtime, and under TVM sfence.vma and access to satp. Redirects any other trap. */
void emulate_or_redirect(struct hart *hart, uint64_t registers[REGISTERS], uint64_t cause);

#endif
