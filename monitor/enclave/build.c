/* SPDX-License-Identifier: BSD-2-Clause */
/* Filling, measuring and wiping an enclave's memory. */
#include <string.h>

#include "lib/crypto/wipe.h"
#include "monitor/cache.h"
#include "monitor/csr.h"
#include "monitor/enclave/table.h"

/* At most 1.6 million instructions, with blocks of 64 bytes. */
#define ZERO_STEP (8UL << 20)

void context_begin(struct context *context, uint64_t pc)
{
    memset(context, 0, sizeof(*context));
    /* TVM is the only way to keep it from hgatp, and so from the VMIDs of its host's guests. */
    context->supervisor.mstatus =
        MSTATUS_PLAIN | MSTATUS_MPP_S | (platform.has.hypervisor ? MSTATUS_TVM : 0);
    context->supervisor.mepc = pc;
    context->supervisor.scounteren = csr_read(scounteren);
}

unsigned enclave_begin(struct enclave *enclave, const uint64_t *header)
{
    struct context *context = enclave->context;
    uint64_t *registers = context->registers;
    unsigned id = enclave->id;

    context_begin(context, enclave->memory.base);
    registers[REG_A1] = enclave->memory.base;
    registers[REG_A2] = enclave->memory.size;
    registers[REG_A6] = enclave->shared.base;
    registers[REG_A7] = enclave->shared.size;
    if (enclave->speaks_keystone) {
        registers[REG_A3] = enclave->memory.base + header[0];
        registers[REG_A4] = registers[REG_A3] + header[1];
        registers[REG_A5] = registers[REG_A4] + header[2];
        /* Eyrie never opens them, and today's Linux keeps them shut. */
        context->supervisor.scounteren |= COUNTER_CYCLE | COUNTER_TIME | COUNTER_INSTRET;
    } else {
        registers[REG_A3] = context->flags = header[3];
    }
    view_enclave_addresses(context->pmp_addresses, enclave->memory, enclave->shared);
    sha3_init(&context->hash);
    sha3_update(&context->hash, header, (enclave->speaks_keystone ? 3 : 4) * sizeof(*header));
    enclave_release(enclave, ENCLAVE_LOADING);
    return id;
}

void enclave_measure(struct enclave *enclave, uint64_t size)
{
    struct range piece = {enclave->memory.base + enclave->progress, size};

    /* The host filled a Keystone enclave, and may have made its cached lines differ from RAM. */
    if (enclave->kind == KEYSTONE_ENCLAVE)
        cache_flush(piece);
    sha3_update(&enclave->context->hash, (void *)piece.base, size);
    enclave->progress += size;
}

static bool zero_step(struct enclave *enclave, uint64_t total, void (*zero)(struct range))
{
    uint64_t left = total - enclave->progress;
    uint64_t size = left < ZERO_STEP ? left : ZERO_STEP;

    zero((struct range){enclave->memory.base + enclave->progress, size});
    enclave->progress += size;
    return size == left;
}

bool enclave_clear_step(struct enclave *enclave)
{
    struct context *context = enclave->context;

    if (enclave->claimed_from == ENCLAVE_LOADING) {
        sha3_final(context->measurement, &context->hash);
        context->registers[REG_A5] = enclave->memory.base + enclave->progress;
    }

    bool is_done = zero_step(enclave, enclave->memory.size, cache_zero);

    enclave_release(enclave, is_done ? ENCLAVE_FRESH : ENCLAVE_CLEARING);
    return is_done;
}

bool enclave_destroy_step(struct hart *hart, struct enclave *enclave)
{
    if (enclave->claimed_from != ENCLAVE_DYING) {
        /* Those that were never added hold nothing of it. */
        enclave->more_contexts = atomic_load(&enclave->context->last_context);
        enclave->progress = 0;
    }
    if (!zero_step(enclave, enclave_footprint(enclave).size, cache_wipe)) {
        enclave_release(enclave, ENCLAVE_DYING);
        return false;
    }
    if (enclave->kind == KEYSTONE_ENCLAVE)
        wipe(enclave->context, sizeof(*enclave->context));
    enclave_remove(hart, enclave);
    return true;
}
