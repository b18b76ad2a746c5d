/* SPDX-License-Identifier: BSD-2-Clause */
/* Enclaves fill their memory and registers with a secret. INPUT says how they come to an end. */
#include "tests/containment/state.h"

enum ending {
    LEFT_ALIVE,
    DESTROYED,
    RESET,
    MONITOR_TRAP
};

#define FINISHER       0x100000
#define FINISHER_RESET 0x7777
#define ABSENT_RAM     0x91000000

/* RAM that a reset keeps. */
static volatile uint64_t *const was_reset = (uint64_t *)(SPARE_RAM + 0x100000);

static struct snapshot before, after;
static _Atomic unsigned has_looked;

static uint64_t keep_a_secret(uint64_t *shared)
{
    uint64_t *end = (uint64_t *)(entry_registers[11] + ENCLAVE_SIZE);

    end[-1] = enclave_secret();
    state_discover();
    state_fill(enclave_secret());
    /* Each kind of enclave is refused the other's call. */
    state_call(&before, &after, enclave_secret(), DORAMI_SBI_EXTENSION, DORAMI_SBI_CALL_HOST, 0, 0);
    state_call(&before, &after, enclave_secret(), SBI_KEYSTONE, KEYSTONE_STOP, 1, 0);
    spin_with(shared, enclave_secret());
}

static void run_for_good(uint64_t id)
{
    for (;;)
        pool(DORAMI_SBI_RUN, id);
}

static void look_at_registers(uint64_t stays)
{
    /* The traps of state_discover overwrite these. */
    report("trap registers", csr_read(sepc), csr_read(scause), csr_read(stval));
    state_discover();
    state_take(&after);
    state_report("after the reset", &after);
    has_looked = true;
    while (stays)
        instruction("wfi");
}

static void look_after_the_reset(void)
{
    look_at_registers(false);
    has_looked = false;
    hart_launch(other_hart(), look_at_registers, true);
    while (!has_looked)
        ;
}

static void reset_beside(uint64_t id)
{
    hart_launch(other_hart(), run_for_good, id);
    while (!*(volatile uint64_t *)SHARED_PAGE)
        ;
    *was_reset = true;
    puppet(PUPPET_STORE_WORD, FINISHER, FINISHER_RESET);
    for (;;)
        instruction("wfi");
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    (void)tree;
    if (*was_reset) {
        look_after_the_reset();
        return;
    }
    /* For MONITOR_TRAP the device tree promises more RAM than there is. */
    pool(DORAMI_SBI_GIVE_POOL, POOL, INPUT[0] == MONITOR_TRAP ? 4 * POOL_SIZE : POOL_SIZE);

    uint64_t id = enclave_make(keep_a_secret, POOL, SHARED_PAGE);
    uint64_t keystone_id = keystone_make(keep_a_secret);

    report("stopped", pool(DORAMI_SBI_RUN, id).value,
           sbi(SBI_KEYSTONE, KEYSTONE_RUN, keystone_id).error);
    if (INPUT[0] == DESTROYED)
        report("destroyed", enclave_repeat(DORAMI_SBI_DESTROY, id).error,
               sbi(SBI_KEYSTONE, KEYSTONE_DESTROY, keystone_id).error);
    if (INPUT[0] == RESET)
        reset_beside(id);
    if (INPUT[0] == MONITOR_TRAP)
        enclave_make(keep_a_secret, ABSENT_RAM, OTHER_SHARED);
}
