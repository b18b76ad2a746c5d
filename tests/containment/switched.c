/* SPDX-License-Identifier: BSD-2-Clause */
/* A host and two enclaves take turns, and each fills all the state that it can. */
#include <string.h>

#include "tests/containment/state.h"

static struct snapshot before, after;

static void hand_over(uint64_t *shared, const struct snapshot *snapshot)
{
    *(struct snapshot *)shared = *snapshot;
    pool(DORAMI_SBI_CALL_HOST, 0);
}

static uint64_t take_turns(uint64_t *shared)
{
    uint64_t seed = shared[0] ? ~enclave_secret() : enclave_secret();

    for (unsigned i = 0; i < 32; i++)
        before.registers[i] = entry_registers[i];
    state_discover();
    state_take(&before);
    hand_over(shared, &before);
    state_fill(seed);
    state_call(&before, &after, seed, DORAMI_SBI_EXTENSION, DORAMI_SBI_CALL_HOST, seed, seed);
    hand_over(shared, &before);
    hand_over(shared, &after);
    return 0;
}

/* The host's state is the inverse of what it was in the turn before. */
static void turn(uint64_t id, const char *name, uint64_t *seed)
{
    *seed = ~*seed;
    state_fill(*seed);
    state_call(&before, &after, *seed, DORAMI_SBI_EXTENSION, DORAMI_SBI_RUN, id, *seed);
    state_rest();
    state_report("host", &before);
    state_report("host", &after);
    if (name)
        state_report(name, (struct snapshot *)SHARED_PAGE);
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    (void)tree;
    state_discover();
    /* A new enclave's memory and saved registers start out as the host left them. */
    memset((void *)POOL, 0xA5, ENCLAVE_SIZE + DORAMI_CONTROL_SIZE);
    give_pool();
    for (int inverted = 0; inverted < 2; inverted++) {
        uint64_t seed = inverted ? ~host_secret() : host_secret();

        /* An enclave starts with its creator's scounteren. */
        csr_write(scounteren, 0);

        uint64_t id = enclave_make(take_turns, POOL, SHARED_PAGE);

        *(volatile uint64_t *)SHARED_PAGE = inverted;
        turn(id, "fresh", &seed);
        turn(id, NULL, &seed);
        turn(id, "enclave", &seed);
        turn(id, "enclave", &seed);
        enclave_repeat(DORAMI_SBI_DESTROY, id);
    }
}
