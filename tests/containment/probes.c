/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Has the firmware, the host and an enclave try the accesses listed in INPUT. Two more enclaves
 * hold a secret. The list is run on one hart while one of them runs on the other, and then on that
 * other hart, which it has just been interrupted on.
 */
#include "tests/containment/scene.h"

enum actor {
    FIRMWARE,
    HOST,
    ENCLAVE
};

struct probe {
    uint64_t actor;
    uint64_t action; /* one of the puppet's first four commands */
    uint64_t address;
    uint64_t value;
};

/* The words of a victim's shared page. */
enum {
    HEARTBEAT,
    STOP
};

#define SECRET_OFFSET (ENCLAVE_SIZE - 8)

static uint64_t victim_id, prober_id;
static volatile uint64_t *const victim_page = (uint64_t *)SHARED_PAGE;
static _Atomic unsigned interruptions, list_is_done, victim_is_done;

static struct trap act(const struct probe *probe)
{
    if (probe->action == PUPPET_LOAD)
        return try_load(probe->address);
    if (probe->action == PUPPET_JUMP)
        return attempt(probe->address, 0, 0);
    return try_store(probe->address, probe->value);
}

static uint64_t prober(uint64_t *shared)
{
    for (;;) {
        *(struct trap *)shared = act((struct probe *)shared);
        pool(DORAMI_SBI_CALL_HOST, 0);
    }
    return 0;
}

/* Gives 1 if its secret has stayed in its memory and in a register. */
static uint64_t victim(uint64_t *shared)
{
    volatile uint64_t *page = shared;
    volatile uint64_t *kept = (uint64_t *)(entry_registers[11] + SECRET_OFFSET);
    uint64_t secret = enclave_secret();

    *kept = secret;
    while (!page[STOP] && *kept == secret)
        page[HEARTBEAT]++;
    return *kept == secret && secret == enclave_secret();
}

static struct trap run_probe(const struct probe *probe)
{
    if (probe->actor == HOST)
        return act(probe);
    if (probe->actor == FIRMWARE) {
        struct sbi_result result = puppet(probe->action, probe->address, probe->value);

        return (struct trap){result.error, result.value, 0};
    }
    *(struct probe *)OTHER_SHARED = *probe;
    while (pool(DORAMI_SBI_RUN, prober_id).value == DORAMI_EVENT_INTERRUPT)
        sbi(SBI_TIME, 0, UINT64_MAX);
    return *(struct trap *)OTHER_SHARED;
}

static void run_list(const char *name)
{
    for (uint64_t i = 0; i < INPUT[0]; i++) {
        struct trap trap = run_probe((const struct probe *)&INPUT[1] + i);

        report(name, trap.cause, trap.value);
    }
}

static void keep_victim_running(uint64_t unused)
{
    (void)unused;
    while (!list_is_done) {
        set_timer(1);
        if (pool(DORAMI_SBI_RUN, victim_id).value != DORAMI_EVENT_INTERRUPT)
            break;
        interruptions += victim_page[HEARTBEAT] != 0;
    }
    sbi(SBI_TIME, 0, UINT64_MAX);
    run_list("after the enclave");
    victim_is_done = true;
    for (;;)
        instruction("wfi");
}

static uint64_t start_keystone_victim(void)
{
    uint64_t id = keystone_make(victim);

    for (uint64_t function = KEYSTONE_RUN; !((volatile uint64_t *)KEYSTONE_SHARED)[HEARTBEAT];
         function = KEYSTONE_RESUME) {
        set_timer(1);
        sbi(SBI_KEYSTONE, function, id);
    }
    sbi(SBI_TIME, 0, UINT64_MAX);
    return id;
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    (void)tree;
    give_pool();
    victim_id = enclave_make(victim, POOL, SHARED_PAGE);
    prober_id = enclave_make(prober, OTHER_ENCLAVE, OTHER_SHARED);

    uint64_t keystone_id = start_keystone_victim();

    hart_launch(other_hart(), keep_victim_running, 0);
    while (interruptions < 2)
        ;
    run_list("beside the enclave");
    list_is_done = true;
    while (!victim_is_done)
        ;
    victim_page[STOP] = ((volatile uint64_t *)KEYSTONE_SHARED)[STOP] = true;
    report("victims", pool(DORAMI_SBI_RUN, victim_id).value >> 32,
           sbi(SBI_KEYSTONE, KEYSTONE_RESUME, keystone_id).value);
}
