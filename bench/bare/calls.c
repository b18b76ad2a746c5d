/* SPDX-License-Identifier: BSD-2-Clause */
/* The cost of each call on one hart. */
#include "bench/bare/enclaves.h"

/* A round trip in which the enclave asks the monitor for something about 64 bytes. */
static void sample_service(const char *name, struct enclave enclave, uint64_t function)
{
    enclave.order->function = function;
    enclave.order->arguments[0] = enclave.base + 2 * PAGE;
    enclave.order->arguments[1] = enclave.base + PAGE;
    enclave.order->arguments[2] = 64;
    enclave.order->status = KEYSTONE_UNKNOWN_ERROR;
    sample_many(name, CALL(SBI_KEYSTONE, KEYSTONE_RESUME, enclave.id), KEYSTONE_EDGE_CALL);
    if (enclave.order->status != KEYSTONE_OK)
        fail(name);
}

/* The firmware's PMP addresses stay loaded while there is room, and until an enclave runs. */
static void sample_forwarding(struct enclave in_pool)
{
    struct call forwarded = CALL(SBI_PMU, PMU_NUM_COUNTERS, 0);

    sample_many("forwarded, with the pool", forwarded, SBI_OK);
    timed_call(NULL, POOL_CALL(DORAMI_SBI_RUN, in_pool.id), SBI_OK);
    sample("forwarded, first after an enclave's turn", forwarded, SBI_OK);
    keystone_create(NULL, PAGE + PAGE, 3 * MIB);
    sample_many("forwarded, with a Keystone enclave too", forwarded, SBI_OK);
}

static void sample_enclaves(void)
{
    struct enclave enclave = keystone_create("create", MIB, 2 * MIB);

    sample_many("resume and stop", CALL(SBI_KEYSTONE, KEYSTONE_RESUME, enclave.id),
                KEYSTONE_EDGE_CALL);
    sample_service("attest", enclave, KEYSTONE_ATTEST);
    sample_service("sealing key", enclave, KEYSTONE_SEALING_KEY);
    sample("destroy", CALL(SBI_KEYSTONE, KEYSTONE_DESTROY, enclave.id), KEYSTONE_OK);

    pool_give();
    enclave = pool_create(NULL, 0, DORAMI_LOAD_MAX, 2 * MIB);
    sample_many("run and stop (pool)", POOL_CALL(DORAMI_SBI_RUN, enclave.id), SBI_OK);
    sample_forwarding(enclave);
}

void benchmark(uint64_t hart_id)
{
    sample_many("get_spec_version", CALL(SBI_BASE, BASE_GET_SPEC_VERSION, 0), SBI_OK);
    sample_many("set_timer", CALL(SBI_TIME, TIME_SET_TIMER, INT64_MAX), SBI_OK);
    sample_many("send_ipi", CALL(SBI_IPI, IPI_SEND, 1, hart_id), SBI_OK);
    sample_many("remote_sfence_vma", CALL(SBI_RFENCE, RFENCE_SFENCE_VMA, 1, hart_id, POOL, PAGE),
                SBI_OK);
    sample_many("pmu_num_counters", CALL(SBI_PMU, PMU_NUM_COUNTERS, 0), SBI_OK);
    if (has_enclaves())
        sample_enclaves();
}
