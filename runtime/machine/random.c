/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/machine/random.h"

#include "lib/crypto/sha3.h"
#include "lib/crypto/wipe.h"
#include "runtime/machine/machine.h"

/* Each block of output is the SHA3-512 of this. */
static struct {
    uint64_t seed[4];
    uint64_t counter;
} state;

static bool is_seeded;

void random_init(void)
{
    is_seeded = true;
    for (size_t i = 0; i < sizeof(state.seed) / sizeof(state.seed[0]); i++) {
        struct monitor_reply reply = machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_RANDOM);

        state.seed[i] = reply.value;
        is_seeded = is_seeded && reply.error == 0;
    }
}

bool random_fill(void *bytes, size_t size)
{
    uint8_t block[SHA3_SIZE];

    for (size_t done = 0; is_seeded && done < size; done += sizeof(block)) {
        state.counter++;
        sha3_digest(block, &state, sizeof(state));
        memcpy((uint8_t *)bytes + done, block, smaller(size - done, sizeof(block)));
    }
    wipe(block, sizeof(block));
    return is_seeded;
}
