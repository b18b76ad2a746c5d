/* SPDX-License-Identifier: BSD-2-Clause */
#include "bench/guest/cpu/workloads.h"
#include "bench/guest/measure.h"

/* The rounds make each about 200 million instructions. */
static const struct {
    const char *name;
    bool (*round)(void);
    unsigned rounds;
} workloads[] = {
    {"aes", aes_round_trip, 4},         {"records", records_update, 4},
    {"deflate", deflate_round_trip, 4}, {"aead", aead_round_trip, 4},
    {"primes", primes_count, 4},        {"qsort", numbers_sort, 4},
    {"sha512", sha512_hash, 4},
};

int main(void)
{
    for (size_t i = 0; i < COUNT_OF(workloads); i++) {
        /* The first round takes the page faults, which belong to start-up. */
        check(workloads[i].round(), workloads[i].name);

        uint64_t start = nanoseconds(CLOCK_MONOTONIC);

        for (unsigned round = 0; round < workloads[i].rounds; round++)
            check(workloads[i].round(), workloads[i].name);
        printf("cpu\t%s\t%" PRIu64 "\n", workloads[i].name, nanoseconds(CLOCK_MONOTONIC) - start);
    }
    return 0;
}
