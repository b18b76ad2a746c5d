/* SPDX-License-Identifier: BSD-2-Clause */
/* The calls that might grow with the number of harts, with all the others started and idle. */
#include <stdatomic.h>

#include "bench/bare/enclaves.h"

#define HARTS_MOST 8
#define ALL_HARTS  0, UINT64_MAX

extern const char idle_start[];
extern atomic_uint idle_harts;

static void start_other_harts(uint64_t hart_id)
{
    unsigned started = 0;

    for (uint64_t id = 0; id < HARTS_MOST; id++)
        if (id != hart_id)
            started += !sbi_call(CALL(SBI_HSM, HSM_HART_START, id, (uint64_t)idle_start)).error;
    while (atomic_load(&idle_harts) != started)
        continue;
}

static void sample_enclaves(void)
{
    for (int i = 0; i < SAMPLES; i++) {
        struct enclave enclave = keystone_create("Keystone create of 4 KiB", PAGE, 2 * PAGE);

        timed_call(NULL, CALL(SBI_KEYSTONE, KEYSTONE_DESTROY, enclave.id), KEYSTONE_OK);
    }
    pool_give();

    struct enclave enclave = pool_create(NULL, 0, DORAMI_LOAD_MAX, 2 * MIB);

    sample_many("switch", POOL_CALL(DORAMI_SBI_RUN, enclave.id), SBI_OK);
}

void benchmark(uint64_t hart_id)
{
    start_other_harts(hart_id);
    sample_many("remote_sfence_vma to all",
                CALL(SBI_RFENCE, RFENCE_SFENCE_VMA, ALL_HARTS, POOL, PAGE), SBI_OK);
    if (has_enclaves())
        sample_enclaves();
    sample_many("send_ipi to all", CALL(SBI_IPI, IPI_SEND, ALL_HARTS), SBI_OK);
}
