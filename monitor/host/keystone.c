/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The host's side of Keystone's interface. Its create and destroy are single calls, but long.
 * So each does one step, puts a ticket in a0 and has the host repeat the ecall, which lets the
 * host take its interrupts in between.
 */
#include "monitor/keystone.h"

#include "monitor/caller.h"
#include "monitor/csr.h"
#include "monitor/enclave/run.h"
#include "monitor/enclave/table.h"
#include "monitor/host/calls.h"

/* Plus the id. Neither an id nor a virtual address can look like it. */
#define TICKET 0x5449434B45540000

#define MEASURE_STEP (4UL * PAGE_SIZE)

struct create_block {
    struct range memory;
    struct range shared;
    uint64_t runtime;
    uint64_t application;
    uint64_t free;
    uint64_t free_requested;
};

static struct sbi_result repeat_call(unsigned id)
{
    csr_write(mepc, csr_read(mepc) - 4);
    return sbi_error(TICKET + id);
}

static bool is_well_formed(const struct create_block *block)
{
    /* A range that is empty or wraps does not end above its base. */
    return range_end(block->memory) > block->memory.base &&
           range_end(block->shared) > block->shared.base && block->memory.base <= block->runtime &&
           block->runtime <= block->application && block->application <= block->free &&
           block->free <= range_end(block->memory) && block->application < range_end(block->memory);
}

static struct sbi_result begin_create(struct hart *hart, uint64_t address)
{
    struct create_block block;
    struct enclave *enclave;

    if (!caller_read(&block, address, sizeof(block), VIRTUAL))
        return sbi_error(KEYSTONE_BLOCK_UNREADABLE);
    if (!is_well_formed(&block))
        return sbi_error(KEYSTONE_BAD_ARGUMENT);

    struct enclave wanted = {.kind = KEYSTONE_ENCLAVE,
                             .speaks_keystone = true,
                             .memory = block.memory,
                             .shared = block.shared};

    if (!range_is_napot(block.shared) || enclave_add(&enclave, hart, &wanted) != SBI_OK)
        return sbi_error(KEYSTONE_PMP_FAILURE);

    uint64_t sizes[] = {block.runtime - block.memory.base, block.application - block.runtime,
                        block.free - block.application};

    return repeat_call(enclave_begin(enclave, sizes));
}

/* Releases the enclave; true after the last step. */
static bool create_step(struct enclave *enclave)
{
    uint64_t image_size = enclave->context->registers[REG_A5] - enclave->memory.base;
    uint64_t *cleared = &enclave->context->shared_cleared;

    /* The shared buffer stays the host's, so it is written with the host's rights. */
    if (*cleared < enclave->shared.size) {
        caller_write(enclave->shared.base + *cleared, empty_units.vectors, PAGE_SIZE, PHYSICAL);
        *cleared += PAGE_SIZE;
    } else if (enclave->progress < image_size) {
        uint64_t left = image_size - enclave->progress;

        enclave_measure(enclave, left < MEASURE_STEP ? left : MEASURE_STEP);
    } else {
        return enclave_clear_step(enclave);
    }
    enclave_release(enclave, ENCLAVE_LOADING);
    return false;
}

static struct sbi_result __attribute__((noinline)) create(struct hart *hart, uint64_t argument)
{
    uint64_t id = argument - TICKET;
    struct enclave *enclave =
        enclave_claim(KEYSTONE_ENCLAVE, id, ENCLAVE_LOADING | ENCLAVE_CLEARING);

    if (!enclave)
        return begin_create(hart, argument);
    return create_step(enclave) ? sbi_value(id) : repeat_call(id);
}

static struct sbi_result __attribute__((noinline)) destroy(struct hart *hart, uint64_t argument)
{
    struct enclave *enclave =
        enclave_claim(KEYSTONE_ENCLAVE, argument, ENCLAVE_FRESH | ENCLAVE_STOPPED | ENCLAVE_EXITED);

    if (!enclave)
        enclave = enclave_claim(KEYSTONE_ENCLAVE, argument - TICKET, ENCLAVE_DYING);
    if (!enclave)
        return sbi_error(KEYSTONE_NOT_DESTROYABLE);

    unsigned id = enclave->id;

    return enclave_destroy_step(hart, enclave) ? sbi_value(0) : repeat_call(id);
}

/* A resume that succeeds is the one call that has to be quick. */
struct sbi_result keystone_serve(struct hart *hart)
{
    uint64_t function = hart->registers[REG_A6];
    bool resumes = function == KEYSTONE_RESUME;

    if (resumes || function == KEYSTONE_RUN) {
        struct enclave *enclave = enclave_claim(KEYSTONE_ENCLAVE, hart_arguments(hart)[0],
                                                resumes ? ENCLAVE_STOPPED : ENCLAVE_FRESH);

        if (enclave)
            return enclave_run(hart, enclave, enclave->context);
        return sbi_error(resumes ? KEYSTONE_NOT_RESUMABLE : KEYSTONE_NOT_FRESH);
    }
    if (function == KEYSTONE_CREATE)
        return create(hart, hart_arguments(hart)[0]);
    if (function == KEYSTONE_DESTROY)
        return destroy(hart, hart_arguments(hart)[0]);
    return sbi_error(keystone_refusal(function, KEYSTONE_ENCLAVE_FUNCTIONS));
}
