/* SPDX-License-Identifier: BSD-2-Clause */
/* The words in which a proof for CBMC is written. */
#ifndef TESTS_PROOFS_PROOF_H
#define TESTS_PROOFS_PROOF_H

#include <stddef.h>

#include "lib/range.h"

/* The compiler and the linter read the proofs too. */
#ifndef __CPROVER__
void __CPROVER_assume(bool condition);
void __CPROVER_assert(bool condition, const char *meaning);
void __CPROVER_havoc_object(void *object);
void __CPROVER_havoc_slice(void *bytes, uint64_t size);
bool __CPROVER_r_ok(const void *bytes, uint64_t size);
bool __CPROVER_same_object(const void *one, const void *other);
#endif

/* CBMC tries every result of a function with such a name. */
uint64_t nondet_word(void);

#define any_word()        nondet_word()
#define any_bool()        ((nondet_word() & 1) != 0)
#define make_any(object)  __CPROVER_havoc_object(&(object))
#define assume(condition) __CPROVER_assume(condition)

/*
 * Each harness runs twice. The first run looks for each `can_happen`, since assumptions that rule
 * out what matters would prove anything. `for_example` narrows that search, and not the proof.
 */
#ifdef FIND_EXAMPLES
#define prove(condition)       (void)(condition)
#define can_happen(condition)  __CPROVER_assert(!(condition), #condition)
#define for_example(condition) assume(condition)
#else
#define prove(condition)       __CPROVER_assert(condition, #condition)
#define can_happen(condition)  (void)(condition)
#define for_example(condition) (void)(condition)
#endif

/* It has no branch, and so is quicker for the solver than an `if`. */
#define implies(condition, consequence) ((!(condition)) | (consequence))

/* A fact on the way, which the solver would be slow to find. */
#define prove_as_step(condition) (prove(condition), assume(condition))

/* Declares and starts a function at which a proof begins. */
#define THEOREM(name)                                                                              \
    void name(void);                                                                               \
    void name(void)

static inline uint64_t any_below(uint64_t limit)
{
    uint64_t number = any_word();

    assume(number < limit);
    return number;
}

/* Written apart from lib/range.h, whose functions are under proof. */
static inline bool holds(struct range range, uint64_t address)
{
    return address >= range.base && address - range.base < range.size;
}

/* Whole pages, perhaps none, within 56 bits. */
static inline bool is_pages(struct range range)
{
    return (range.base | range.size) % 4096 == 0 && range.base < 1UL << 56 &&
           range.size <= (1UL << 56) - range.base;
}

/* For ranges that do not wrap. */
static inline bool are_apart(struct range a, struct range b)
{
    return a.size == 0 || b.size == 0 || a.base + a.size <= b.base || b.base + b.size <= a.base;
}

#endif
