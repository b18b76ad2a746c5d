/* SPDX-License-Identifier: BSD-2-Clause */
/* How the pool's calls grow with size and number. Each "at" line gives the next samples' x. */
#include "bench/bare/enclaves.h"

#define ENCLAVES_MOST 256

static void grow_size(void)
{
    for (uint64_t size = MIB; size <= 64 * MIB; size *= 2) {
        struct pool_cost create = {0};
        struct pool_cost destroy = {0};

        pool_destroy(&destroy, pool_create(&create, 0, size, 2 * size));
        report("at", size / MIB);
        report("create by MiB measured", create.total);
        report("destroy by MiB measured", destroy.total);
        report("longest call by MiB measured", create.longest_call > destroy.longest_call
                                                   ? create.longest_call
                                                   : destroy.longest_call);
    }
}

static void grow_number(void)
{
    for (uint64_t count = 1; count <= ENCLAVES_MOST; count++) {
        struct pool_cost create = {0};
        struct enclave newest = pool_create(&create, count - 1, DORAMI_LOAD_MAX, 2 * MIB);

        if (count & (count - 1))
            continue;
        report("at", count);
        report("create by enclaves", create.total);
        sample_many("switch by enclaves", POOL_CALL(DORAMI_SBI_RUN, newest.id), SBI_OK);
    }
}

void benchmark(uint64_t hart_id)
{
    (void)hart_id;
    pool_give();
    grow_size();
    grow_number();
}
