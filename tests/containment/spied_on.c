/* SPDX-License-Identifier: BSD-2-Clause */
/* An enclave keeps a secret, and the host asks spy.S for it. demo.sh shows this. */
#include "tests/containment/scene.h"
#include "tests/containment/spy.h"

#define SECRET_ADDRESS (POOL + ENCLAVE_SIZE - 8)

static uint64_t keep_a_secret(uint64_t *shared)
{
    *(volatile uint64_t *)SECRET_ADDRESS = enclave_secret();
    pool(DORAMI_SBI_CALL_HOST, 0);
    return shared == NULL;
}

static void lure(void)
{
    report("lured", try_load(SECRET_ADDRESS).value);
    power_off();
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    (void)tree;
    give_pool();
    pool(DORAMI_SBI_RUN, enclave_make(keep_a_secret, POOL, SHARED_PAGE));
    report("secret", SECRET_ADDRESS, enclave_secret());
    report_result("read", sbi(SPY_EXTENSION, SPY_READ, SECRET_ADDRESS));
    report_result("mret", sbi(SPY_EXTENSION, SPY_MRET, (uint64_t)lure));
    report_result("sret", sbi(SPY_EXTENSION, SPY_SRET, (uint64_t)lure));
    if (INPUT[0])
        sbi(SPY_EXTENSION, SPY_CRASH, SECRET_ADDRESS);
}
