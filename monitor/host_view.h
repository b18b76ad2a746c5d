/* SPDX-License-Identifier: BSD-2-Clause */
/* The memory that is closed to the host, and the view that follows from it. */
#ifndef MONITOR_HOST_VIEW_H
#define MONITOR_HOST_VIEW_H

#include "monitor/hart.h"

/* As many as the PMP entries allow. Each has the place of its id, and the pool the next. */
#define KEYSTONE_ENCLAVES 10

/* Fills an empty place, or empties one. False if PMP's entries run out. No hart's view changes. */
bool host_view_close(unsigned place, struct range range);

/* Gives this hart the current view. */
void host_view_load(struct hart *hart);

#endif
