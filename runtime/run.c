/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/run.h"

#include "runtime/calls/table.h"
#include "runtime/memory/heap.h"
#include "runtime/programs/exit.h"
#include "runtime/tasks/handler.h"
#include "runtime/tasks/misaligned.h"
#include "runtime/tasks/wait.h"

#define ECALL_SIZE 4

/* Values of si_code. */
enum {
    CODE_PLAIN = 1,
    CODE_NOT_PERMITTED = 2,
    CODE_NO_CONTENT = 2
};

static void punish(struct trap trap, int signal, int code)
{
    if (!signal_force(
            &(struct signal_details){.signal = signal, .code = code, .address = trap.value}))
        process_report_crash(trap.cause, trap.value);
}

static void touch(struct trap trap, unsigned access)
{
    enum fault fault = space_touch(current->process->space, trap.value, access);

    if (fault == FAULT_NO_CONTENT)
        punish(trap, SIGBUS, CODE_NO_CONTENT);
    else if (fault == FAULT_UNMAPPED || fault == FAULT_DENIED)
        punish(trap, SIGSEGV, fault == FAULT_DENIED ? CODE_NOT_PERMITTED : CODE_PLAIN);
}

struct emulation {
    struct misaligned_access access;
    struct trap failure;
};

/* Both ends are reached first, so that a store that fails changes nothing. */
static bool move_misaligned(struct misaligned_access *access, void *bytes, uint64_t address,
                            size_t size, bool stores)
{
    struct space *space = current->process->space;
    uint64_t last = address + size - 1;

    CONTAINER(access, struct emulation, access)->failure =
        (struct trap){stores ? CAUSE_STORE_PAGE : CAUSE_LOAD_PAGE,
                      space_reach(space, address, stores) ? page_down(last) : address};
    return space_reach(space, last, stores) &&
           (stores ? user_write(address, bytes, size) : user_read(bytes, address, size)) == 0;
}

static void emulate(struct trap trap)
{
    struct emulation emulation = {{current->registers.x, &current->floats, current->vectors,
                                   machine.vector_size, move_misaligned},
                                  {0}};
    uint32_t instruction = 0;

    /* A compressed one may be the last of its page. */
    space_read(current->process->space, &instruction, current->registers.x[PC],
               sizeof(instruction));
    machine_save_floats(&current->floats);
    if (current->vectors)
        machine_save_vectors(current->vectors);

    enum misaligned_outcome outcome = misaligned_emulate(&emulation.access, instruction);

    machine_load_floats(&current->floats);
    if (current->vectors)
        machine_load_vectors(current->vectors);
    if (outcome == MISALIGNED_REFUSED)
        punish(trap, SIGBUS, CODE_PLAIN);
    else if (outcome == MISALIGNED_FAULTED)
        touch(emulation.failure,
              emulation.failure.cause == CAUSE_STORE_PAGE ? PROT_WRITE : PROT_READ);
}

/* The vector unit is off until a thread first wants it, which any illegal instruction may mean. */
static bool turn_vectors_on(void)
{
    if (!machine.vector_size || current->vectors ||
        !(current->vectors = heap_take(machine_vectors_size())))
        return false;
    machine_load_vectors(current->vectors);
    return true;
}

static void serve_fault(struct trap trap)
{
    switch (trap.cause) {
    case CAUSE_FETCH_PAGE:
    case CAUSE_LOAD_PAGE:
    case CAUSE_STORE_PAGE:
        touch(trap, trap.cause == CAUSE_FETCH_PAGE  ? PROT_EXEC
                    : trap.cause == CAUSE_LOAD_PAGE ? PROT_READ
                                                    : PROT_WRITE);
        break;
    case CAUSE_MISALIGNED_LOAD:
    case CAUSE_MISALIGNED_STORE:
        emulate(trap);
        break;
    case CAUSE_ILLEGAL:
    case CAUSE_BREAKPOINT:
        trap.value = current->registers.x[PC];
        if (trap.cause == CAUSE_BREAKPOINT || !turn_vectors_on())
            punish(trap, trap.cause == CAUSE_ILLEGAL ? SIGILL : SIGTRAP, CODE_PLAIN);
        break;
    default:
        punish(trap, trap.cause == CAUSE_MISALIGNED_FETCH ? SIGBUS : SIGSEGV, CODE_PLAIN);
    }
}

static void serve_system_call(void)
{
    uint64_t *x = current->registers.x;
    uint64_t number = x[A7];
    uint64_t first = x[A0];

    x[PC] += ECALL_SIZE;

    long result = call_serve(number, &x[A0]);
    bool may_restart = result == -ERESTART_CALL && number != __NR_rt_sigreturn;

    x[A0] = may_restart ? -EINTR : result;
    /* Before another thread can run and take the signal that ended a wait. */
    if (current->is_signalled || current->has_wait_mask || may_restart)
        signals_deliver(may_restart, first);
}

static void prepare_to_run(void)
{
    do {
        if (current->process->space->is_starved) {
            current->process->space->is_starved = false;
            host_notice_once(NOTICE_NO_MEMORY);
            process_kill(current->process, SIGSEGV);
        }
        if (current->is_signalled)
            signals_deliver(false, 0);
        if (current->is_dying)
            thread_exit();
        scheduler_share();
    } while (current->is_signalled);
}

void run_program(void)
{
    for (;;) {
        prepare_to_run();

        struct trap trap = cpu_run_program(&current->registers);

        if (trap.cause == CAUSE_SYSTEM_CALL && !current->is_dying)
            serve_system_call();
        else if (trap.cause >= 0 && !current->is_dying)
            serve_fault(trap);
    }
}
