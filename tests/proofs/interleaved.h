/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Read before each of the monitor's sources in theorem 5, which builds them for this machine. Other
 * harts may run before each atomic operation, and what assembly would do is left to harts.c.
 */
#ifndef TESTS_PROOFS_INTERLEAVED_H
#define TESTS_PROOFS_INTERLEAVED_H

#include <stdatomic.h>
#include <string.h>

#include "monitor/csr.h"
#include "tests/proofs/small.h"

/* Lets the other harts run. Then gives any number below `options`. */
unsigned choose(unsigned options);
void before_atomic(void);
uint64_t read_csr(const char *name);
void load_host_view(const struct view *view);

/* Nothing is lost if a lock's release follows at once on what came before it. */
#define atomic_change(object, expression)                                                          \
    ({                                                                                             \
        if (strcmp(#object " = " #expression, "&lock->held = 0") != 0)                             \
            before_atomic();                                                                       \
        uint64_t old = *(object);                                                                  \
        *(object) = (expression);                                                                  \
        old;                                                                                       \
    })
#define atomic_replace(object, expected, value)                                                    \
    ({                                                                                             \
        uint64_t wanted = *(expected);                                                             \
        *(expected) = atomic_change(object, old == wanted ? (value) : old);                        \
        *(expected) == wanted;                                                                     \
    })

#undef atomic_load
#undef atomic_load_explicit
#undef atomic_store
#undef atomic_store_explicit
#undef atomic_exchange
#undef atomic_fetch_and
#undef atomic_fetch_or
#undef atomic_fetch_sub
#undef atomic_compare_exchange_weak
#undef atomic_compare_exchange_strong
#undef atomic_compare_exchange_strong_explicit
#define atomic_load(object)                              atomic_change(object, old)
#define atomic_load_explicit(object, order)              atomic_load(object)
#define atomic_store(object, value)                      atomic_change(object, value)
#define atomic_store_explicit(object, value, order)      atomic_store(object, value)
#define atomic_exchange(object, value)                   atomic_change(object, value)
#define atomic_fetch_and(object, bits)                   atomic_change(object, old &(bits))
#define atomic_fetch_or(object, bits)                    atomic_change(object, old | (bits))
#define atomic_fetch_sub(object, step)                   atomic_change(object, old - (step))
#define atomic_compare_exchange_weak(object, old, new)   atomic_replace(object, old, new)
#define atomic_compare_exchange_strong(object, old, new) atomic_replace(object, old, new)
#define atomic_compare_exchange_strong_explicit(object, old, new, ...)                             \
    atomic_replace(object, old, new)

#undef csr_read
#undef csr_swap
#undef csr_change
#define csr_change(operation, value) (void)(value)
#define csr_read(csr)                read_csr(#csr)
#define csr_swap(csr, value)         ((void)(value), read_csr(#csr))

/* Turns each `__asm__ volatile(...)` into nothing. */
#define __asm__
#define volatile(...) (void)0

/* By theorem 4, a crossing and a switch both end in the view that pmp_load was last given. */
#define MONITOR_PMP_H
#define pmp_load(view)                        load_host_view(view)
#define pmp_load_addresses(view)              (void)(view)
#define pmp_load_enclave_addresses(addresses) (void)(addresses)
#define pmp_load_config(first, second)        (void)((first) | (second))
#define pmp_fence()                           (void)0

#endif
