/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/enclave/threads.h"

#include "monitor/trap.h"

unsigned thread_add(struct enclave *enclave, uint64_t pc, uint64_t argument)
{
    struct context *first = enclave->context;

    lock_take(&first->adding);

    unsigned number = atomic_load(&first->last_context) + 1;

    if (number <= enclave->more_contexts) {
        struct context *context = thread_context(enclave, number);

        context_begin(context, pc);
        context->registers[REG_A0] = argument;
        context->supervisor.satp = csr_read(satp);
        context->supervisor.stvec = csr_read(stvec);
        /* Until now the block held whatever the host had put there. */
        atomic_store(&first->last_context, number);
    }
    lock_release(&first->adding);
    return number <= enclave->more_contexts ? number : 0;
}

void thread_interrupt(const struct enclave *enclave, struct context *context)
{
    struct supervisor *state = &context->supervisor;

    if (!atomic_load(&enclave->context->takes_interrupts) ||
        (state->mstatus & (MSTATUS_MPP_S | MSTATUS_SIE)) == MSTATUS_MPP_S)
        return;
    state->scause = CAUSE_INTERRUPT | IRQ_S_SOFTWARE;
    state->stval = 0;
    state->sepc = state->mepc;
    state->mepc = state->stvec & ~3UL;
    state->mstatus = redirect_status(state->mstatus);
}
