/* SPDX-License-Identifier: BSD-2-Clause */
/* One round of each kind of RV8's workloads. Each says whether its result is right. */
#ifndef BENCH_GUEST_CPU_WORKLOADS_H
#define BENCH_GUEST_CPU_WORKLOADS_H

#include <stdbool.h>

bool aes_round_trip(void);
bool records_update(void);
bool deflate_round_trip(void);
bool aead_round_trip(void);
bool primes_count(void);
bool numbers_sort(void);
bool sha512_hash(void);

#endif
