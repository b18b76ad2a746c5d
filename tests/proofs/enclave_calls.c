/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 3, for an enclave's turn: any traps and any calls, then the way back to its host. */
#include <string.h>

#include "monitor/enclave/secrets.h"
#include "tests/proofs/any_call.h"

void world_run(struct context *context);

static struct context *running;
static uint64_t running_state;
static unsigned traps_left = 1;

/*
 * The enclave changes its registers. Its CSRs hold any values anyway. A turn that goes on is in a
 * state from which it could have begun, so by induction one trap stands for any number.
 */
void world_run(struct context *context)
{
    prove(context == running);
    if (traps_left == 0) {
        prove(target->state == running_state && (!is_pooled(TARGET) || context->is_running));
        target->state = before[TARGET].state;
        prove_state();
        can_happen(!is_pooled(TARGET) || new_number == 2);
        assume(false);
    }
    traps_left--;
    for (size_t i = 0; i < REGISTERS; i++)
        context->registers[i] = any_word();
}

/* No decision depends on the bytes that these would write, but for a new context's. */
void sha3_init(struct sha3 *hash)
{
    prove_scratch(hash, sizeof(*hash));
}

void sha3_update(struct sha3 *hash, const void *data, size_t size)
{
    prove_scratch(hash, sizeof(*hash));
    prove(__CPROVER_r_ok(data, size));
}

void sha3_final(uint8_t digest[SHA3_SIZE], struct sha3 *hash)
{
    prove_scratch(hash, sizeof(*hash));
    prove_scratch(digest, SHA3_SIZE);
}

void ed25519_sign(uint8_t signature[64], const struct ed25519_key *key, const void *message,
                  size_t size)
{
    prove_scratch(signature, 64);
    prove(__CPROVER_r_ok(key, sizeof(*key)) && __CPROVER_r_ok(message, size));
}

bool ed25519_verify(const uint8_t signature[64], const uint8_t public_key[32], const void *message,
                    size_t size)
{
    prove(__CPROVER_r_ok(signature, 64) && __CPROVER_r_ok(public_key, 32) &&
          __CPROVER_r_ok(message, size));
    return any_bool();
}

void *memcpy(void *to, const void *from, size_t size)
{
    prove(__CPROVER_r_ok(from, size));
    if (to == &running->registers[REG_A1] && size == sizeof(uint64_t))
        running->registers[REG_A1] = any_word();
    else
        prove_scratch(to, size);
    return to;
}

void *memset(void *to, int value, size_t size)
{
    if (to == &new_context && size == sizeof(new_context) && value == 0) {
        new_context = (struct context){0};
        is_new_context_zeroed = true;
    } else {
        prove_scratch(to, size);
    }
    return to;
}

/* Each buffer that it fills is a variable with no value yet, or the data of a report. */
bool caller_read(void *to, uint64_t from, size_t size, enum addressing addressing)
{
    (void)from, (void)addressing;
    prove_scratch(to, size);
    prove(size <= DORAMI_REPORT_DATA_MAX);
    return any_bool();
}

bool caller_write(uint64_t to, const void *from, size_t size, enum addressing addressing)
{
    (void)to, (void)addressing;
    prove(__CPROVER_r_ok(from, size));
    return any_bool();
}

struct sbi_result compartment_enter(struct hart *hart, unsigned compartment, union message *message,
                                    uint64_t event)
{
    (void)hart, (void)compartment, (void)message, (void)event;
    return (struct sbi_result){(int64_t)any_word(), any_word()};
}

bool timer_is_old_news(struct hart *hart, uint64_t cause)
{
    (void)hart, (void)cause;
    return any_bool();
}

/* It starts as the proof of the host's calls leaves it for enclave_run. */
static void take_turn(struct context *context)
{
    choose_state();
    make_any(secrets);
    if (is_pooled(TARGET)) {
        assume((target->state & (ENCLAVE_RUNNER - 1)) == ENCLAVE_FRESH);
        target->state += ENCLAVE_RUNNER;
        context->is_running = true;
    } else {
        assume(target->state == ENCLAVE_FRESH || target->state == ENCLAVE_STOPPED);
        target->state = ENCLAVE_BUSY;
    }
    running = context;
    running_state = target->state;
    enclave_run(&caller, target, context);
    prove_state();
    prove(!is_pooled(TARGET) || !context->is_running);
    can_happen(target->state & ENCLAVE_EXITED);
    can_happen(traps_left == 0);
}

/* The induction leaves the loop at its second trap. This follows one that ends there. */
THEOREM(any_turn_of_a_twice_trapped_context)
{
    traps_left = 2;
    take_turn(&first_context);
}

THEOREM(any_turn_of_a_first_context)
{
    take_turn(&first_context);
}

THEOREM(any_turn_of_an_added_context)
{
    take_turn(&added_context);
}
