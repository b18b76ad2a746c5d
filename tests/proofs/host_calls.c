/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 3, for the host's calls that build and destroy enclaves, or claim one to run it. */
#include <string.h>

#include "monitor/enclave/threads.h"
#include "monitor/host/calls.h"
#include "tests/proofs/any_call.h"

#define SLOTS_OF_A_KIND 2

/* Its header is the only thing hashed that is not at a physical address. */
static bool is_in_enclave_begin;
/* Where Keystone's create was told that its three parts end. */
static uint64_t ends_of_parts[3];

void sha3_init(struct sha3 *hash)
{
    prove(hash == &first_context.hash);
    is_in_enclave_begin = true;
    is_final = is_accounted = false;
}

void sha3_final(uint8_t digest[SHA3_SIZE], struct sha3 *hash)
{
    prove(digest == first_context.measurement && hash == &first_context.hash);
    prove(proved_part != BUILDING || !is_final);
    is_final = true;
}

void sha3_update(struct sha3 *hash, const void *data, size_t size)
{
    struct range range = {(uint64_t)data, size};

    prove(hash == &first_context.hash && (proved_part != BUILDING || !is_final));
    if (is_in_enclave_begin) {
        prove(__CPROVER_r_ok(data, size));
        for (size_t i = 0; i < 3 && !is_pooled(TARGET) && proved_part == BUILDING; i++)
            prove_as_step(first_context.registers[REG_A3 + i] == ends_of_parts[i]);
    } else {
        touch(range, BUILDING, target->memory);
        is_accounted |= has(range);
    }
    is_in_enclave_begin = false;
}

void *memset(void *to, int value, size_t size)
{
    prove(to == &first_context && value == 0 && size == sizeof(first_context));
    first_context = (struct context){0};
    return to;
}

bool caller_read(void *to, uint64_t from, size_t size, enum addressing addressing)
{
    (void)from;
    if (addressing == PHYSICAL) {
        touch((struct range){(uint64_t)to, size}, BUILDING, target->memory);
        is_accounted &= !has((struct range){(uint64_t)to, size});
    } else {
        prove_scratch(to, size);
        overwrite(to, size);
        for (size_t i = 0; i < 3; i++)
            ends_of_parts[i] = ((uint64_t *)to)[4 + i];
    }
    return any_bool();
}

bool caller_write(uint64_t to, const void *from, size_t size, enum addressing addressing)
{
    (void)to, (void)addressing;
    /* small.h has shrunk what is really a page of zeros. */
    prove(from == empty_units.vectors && size == PAGE_SIZE);
    return any_bool();
}

/* The state in which the proof of a turn starts. This releases it as that proof shows it to be. */
struct sbi_result enclave_run(struct hart *hart, struct enclave *enclave, struct context *context)
{
    uint64_t old = before[TARGET].state;

    prove(hart == &caller && enclave == target);
    if (is_pooled(TARGET)) {
        prove((old & (ENCLAVE_RUNNER - 1)) == ENCLAVE_FRESH);
        prove(target->state == old + ENCLAVE_RUNNER && context->is_running);
        prove(context == &first_context || context == &added_context);
    } else {
        prove(old == ENCLAVE_FRESH || old == ENCLAVE_STOPPED);
        prove(target->state == ENCLAVE_BUSY && context == &first_context);
    }
    target->state = old;
    return sbi_value(UINT64_MAX);
}

THEOREM(an_id_finds_its_slot)
{
    uint8_t *blocks = (uint8_t *)&first_context;
    struct enclave enclave = {.context = (void *)blocks};
    uint64_t id = any_word();
    uint64_t number = any_below(DORAMI_CONTEXTS_MAX);
    struct enclave *slot = id < SLOTS_OF_A_KIND ? &enclave_table.enclaves[id] : NULL;

    prove(enclave_find(KEYSTONE_ENCLAVE, id) == slot);
    prove(enclave_find(POOL_ENCLAVE, id) == (slot ? slot + SLOTS_OF_A_KIND : NULL));
    prove((uint8_t *)thread_context(&enclave, number) == blocks + number * DORAMI_CONTROL_SIZE);
    can_happen(enclave_find(POOL_ENCLAVE, id) == &enclave_table.enclaves[ENCLAVES - 1]);
}

/*
 * A write to an unknown slot is too much for the solver, so each is the target of a run of its own.
 * There the other slot of that kind refuses every claim.
 */
struct enclave *find_the_target(enum enclave_kind kind, uint64_t id);
struct enclave *find_the_target(enum enclave_kind kind, uint64_t id)
{
    static struct enclave taken;

    prove(is_pooled(TARGET) == (kind == POOL_ENCLAVE));
    if (id >= SLOTS_OF_A_KIND)
        return NULL;
    if (id == TARGET % SLOTS_OF_A_KIND)
        return target;
    /* Where a create would take that slot, the other run has the case. */
    assume(!table_lock.held || is_in_use(TARGET ^ 1));
    taken.state = ENCLAVE_BUSY;
    return &taken;
}

/* As the next theorem shows it to be. It is the hardest step, and a create takes it twice. */
bool is_unused_as_proved(struct range range);
bool is_unused_as_proved(struct range range)
{
    bool is_taken = false;

    for (size_t slot = 0; slot < ENCLAVES; slot++) {
        prove(is_unchanged(slot));
        is_taken |= is_private[slot] | is_shared[slot];
    }
    return any_bool() & !(is_taken & has(range));
}

THEOREM(no_enclave_has_a_byte_of_an_unused_range)
{
    struct range range = {any_word(), any_word()};

    choose_state();
    assume(is_unused(range) && has(range));
    for (size_t slot = 0; slot < ENCLAVES; slot++)
        prove(!is_private[slot] && !is_shared[slot]);
    can_happen(is_in_use(TARGET ^ 1));
}

/* As a boot leaves the monitor's data. */
THEOREM(an_empty_table_is_sound)
{
    byte = any_word();
    choose_platform();
    locate_in_platform();
    for (size_t slot = 0; slot < ENCLAVES; slot++)
        locate_in_slot(slot);
    prove(is_sound());
    can_happen(is_ram);
}

THEOREM(any_call_of_a_host)
{
    choose_state();

    struct sbi_result result = is_pooled(TARGET) ? pool_serve(&caller) : keystone_serve(&caller);

    prove_state();
    /* Keystone's contexts lie outside its memory. */
    if (!is_pooled(TARGET) && !is_in_use(TARGET) && before[TARGET].state != ENCLAVE_FREE)
        prove(first_context.registers[byte % REGISTERS] == 0);
    can_happen(has_become(ENCLAVE_FREE, ENCLAVE_LOADING));
    can_happen(has_become(ENCLAVE_CLEARING, ENCLAVE_FRESH));
    can_happen(has_become(ENCLAVE_DYING, ENCLAVE_FREE));
    can_happen(result.value == UINT64_MAX);
}
