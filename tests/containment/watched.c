/* SPDX-License-Identifier: BSD-2-Clause */
/* Every way into the firmware, twice, with the caller's state inverted the second time. */
#include "tests/containment/state.h"

#define VENDOR_EXTENSION 0x09000001
#define PMU_COUNTER_INFO 1

static struct snapshot before, after;

static void call(const char *name, uint64_t seed, uint64_t extension, uint64_t function,
                 uint64_t first, uint64_t second)
{
    state_call(&before, &after, seed, extension, function, first, second);
    state_report(name, &before);
    state_report(name, &after);
}

static uint64_t print_a_letter(uint64_t *shared)
{
    struct snapshot *snapshots = (struct snapshot *)shared;
    uint64_t seed = shared[0] ? ~enclave_secret() : enclave_secret();

    state_discover();
    state_fill(seed);
    state_call(&before, &after, seed, SBI_LEGACY_PUTCHAR, seed, (seed & ~0xFFUL) | 'E', seed);
    snapshots[0] = before;
    sbi(DORAMI_SBI_EXTENSION, DORAMI_SBI_CALL_HOST, 0);
    snapshots[0] = after;
    return 0;
}

static void watch_an_enclave(bool inverted)
{
    uint64_t id = enclave_make(print_a_letter, inverted ? OTHER_ENCLAVE : POOL,
                               inverted ? OTHER_SHARED : SHARED_PAGE);
    struct snapshot *shared = (struct snapshot *)(inverted ? OTHER_SHARED : SHARED_PAGE);

    shared->registers[0] = inverted;
    for (int i = 0; i < 2; i++) {
        pool(DORAMI_SBI_RUN, id);
        state_report("enclave", shared);
    }
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)tree;
    state_discover();
    give_pool();
    puppet(PUPPET_FORGE, 0x1111, 0x2222, 0, 1);
    for (int inverted = 0; inverted < 2; inverted++) {
        uint64_t seed = inverted ? ~host_secret() : host_secret();

        /* All ones would start the firmware's counters overflowing. */
        puppet(PUPPET_WATCH, 0x0BAD0BAD0BAD0BA5);
        state_fill(seed);
        call("standard", seed, SBI_PMU, PMU_COUNTER_INFO, 3, seed);
        call("legacy", seed, SBI_LEGACY_PUTCHAR, seed, 'H', seed);
        call("vendor", seed, VENDOR_EXTENSION, 7, 8, 9);
        puppet(PUPPET_FORGE, 0x1111, 0x2222, 0, 0);
        /* The doorbell is taken before the next instruction, with every register still filled. */
        call("interrupt", seed, PUPPET_EXTENSION, PUPPET_STORE_WORD, DOORBELLS + 4 * hart_id, 1);
        puppet(PUPPET_FORGE, 0x1111, 0x2222, 0, 1);
        state_rest();
        watch_an_enclave(inverted);
    }
}
