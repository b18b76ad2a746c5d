/* SPDX-License-Identifier: BSD-2-Clause */
/* Machine-level interrupts, and the host's timer. */
#ifndef MONITOR_INTERRUPT_H
#define MONITOR_INTERRUPT_H

#include "monitor/hart.h"

void interrupt_serve(struct hart *hart, uint64_t cause);

/* Serves a pending ring. The monitor never takes an interrupt, so its waits call this. */
void interrupt_poll(struct hart *hart);

/* Once set, a ring that has mail goes to the firmware too, since a vendor's call may ring. */
extern _Atomic unsigned doorbell_is_shared;

/* Serves the host's current call, SBI's set_timer. */
struct sbi_result timer_set(struct hart *hart);
void timer_cancel(void);

/* Whether an interrupt is an expiry that has been asked about before, with no timer set since. */
bool timer_is_old_news(struct hart *hart, uint64_t cause);

#endif
