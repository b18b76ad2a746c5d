/* SPDX-License-Identifier: BSD-2-Clause */
/* Harts that create, run, read and destroy the same few enclaves with no regard for each other. */
#include "tests/abi/puppet.h"

/* Of each kind. Keystone's lie below the pool, and all shared pages below those. */
#define PLACES     5
#define PLACE_SIZE 0x10000
#define FIRST      (POOL - PLACES * PLACE_SIZE)
#define SHARED     (FIRST - PLACE_SIZE)

/* Where test_harts.py has put the enclaves' program, and where that keeps its secret. */
#define PROGRAM       (SHARED - PLACE_SIZE)
#define PROGRAM_SIZE  128
#define SECRET_OFFSET 0x800

enum tally {
    CREATED,
    DESTROYED,
    RAN,
    RESTARTED,
    CORRUPTED,
    LEAKED,
    TALLIES
};

static REMOTE _Atomic uint64_t churn_tallies[TALLIES];
static REMOTE volatile uint64_t fenced_harts;

static void create_keystone(uint64_t base, uint64_t shared)
{
    uint64_t block[8] = {base, PLACE_SIZE, shared, PAGE_SIZE, base, base, base + PROGRAM_SIZE};

    for (uint64_t at = 0; at < PROGRAM_SIZE; at += sizeof(uint64_t))
        if (try_store(base + at, *(uint64_t *)(PROGRAM + at)).cause != NO_TRAP)
            return;
    churn_tallies[CREATED] += keystone(KEYSTONE_CREATE, (uint64_t)block).error == KEYSTONE_OK;
}

static void create_in_pool(uint64_t base, uint64_t shared)
{
    struct sbi_result made = pool(DORAMI_SBI_CREATE, base, PAGE_SIZE, shared, PAGE_SIZE);

    if (made.error != SBI_OK)
        return;
    churn_tallies[CREATED]++;
    if (pool(DORAMI_SBI_LOAD, made.value, PROGRAM, PAGE_SIZE).error == SBI_OK)
        enclave_repeat(DORAMI_SBI_FINISH, made.value);
}

/* The program exits only if it finds its registers and its memory at odds. */
static void run(uint64_t id)
{
    int64_t status = keystone(KEYSTONE_RESUME, id).error;
    struct sbi_result result = pool(DORAMI_SBI_RUN, id);

    if (status == KEYSTONE_NOT_RESUMABLE)
        status = keystone(KEYSTONE_RUN, id).error;
    churn_tallies[RAN] += (status == KEYSTONE_EDGE_CALL) + (result.value == DORAMI_EVENT_CALL);
    if (status == KEYSTONE_OK ||
        (result.error == SBI_OK && (uint32_t)result.value == DORAMI_EVENT_EXIT))
        churn_tallies[CORRUPTED]++;
}

static void look_for_secrets(void)
{
    for (uint64_t place = 0; place < 2UL * PLACES; place++) {
        struct trap read = try_load(FIRST + place * PLACE_SIZE + SECRET_OFFSET);

        churn_tallies[LEAKED] += read.cause == NO_TRAP && read.value != 0;
    }
}

static void act(uint64_t *seed)
{
    uint64_t place = draw(seed, 2UL * PLACES);
    uint64_t id = place % PLACES;

    switch (draw(seed, 8)) {
    case 0:
    case 1:
        (place < PLACES ? create_keystone : create_in_pool)(FIRST + place * PLACE_SIZE,
                                                            SHARED + place * PAGE_SIZE);
        break;
    case 2:
        churn_tallies[DESTROYED] +=
            (place < PLACES ? keystone(KEYSTONE_DESTROY, id) : pool(DORAMI_SBI_DESTROY, id))
                .error == 0;
        break;
    case 3:
        sbi(SBI_RFENCE, draw(seed, 3), fenced_harts, 0, 0, PAGE_SIZE);
        break;
    default:
        run(id);
    }
    look_for_secrets();
}

static void visit(uint64_t seed)
{
    churn_tallies[RESTARTED]++;
    look_for_secrets();
    act(&seed);
}

/* Starts the hart `visitor` whenever it has stopped; several harts may race for that too. */
static REMOTE void churn(uint64_t seed, uint64_t rounds, uint64_t visitor)
{
    for (uint64_t round = 0; round < rounds; round++) {
        act(&seed);
        hart_launch(visitor, visit, draw(&seed, 0));
    }
    hart_await(visitor);
}
