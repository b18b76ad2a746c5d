/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * RAM behind the caches. A non-cacheable mapping reads it directly, and a reset may drop what the
 * caches hold. Without Zicbom the loader withholds such mappings, and assumptions 6 and 7 cover
 * the rest.
 */
#ifndef MONITOR_CACHE_H
#define MONITOR_CACHE_H

#include "lib/range.h"

/* Afterwards RAM holds what the harts saw in the range, and no cache holds anything else. */
void cache_flush(struct range range);

/* Zeroes what the harts see, by whole blocks if it can (assumption 8). */
void cache_zero(struct range range);

/* Zeroes RAM itself. */
void cache_wipe(struct range range);

#endif
