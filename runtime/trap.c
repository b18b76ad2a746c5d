/* SPDX-License-Identifier: BSD-2-Clause */
/* What the program's system calls and faults lead to. */
#include <asm-generic/signal.h>

#include "runtime/clock.h"
#include "runtime/files/calls.h"
#include "runtime/host.h"
#include "runtime/memory/frames.h"
#include "runtime/memory/space.h"
#include "runtime/process.h"
#include "runtime/services.h"
#include "runtime/signals.h"

#define ECALL_SIZE 4

/* Values of si_code. */
enum {
    CODE_PLAIN = 1,
    CODE_NOT_PERMITTED = 2
};

/* The busiest come first. */
static long (*const subsystems[])(uint64_t number, const uint64_t *a) = {
    io_system_call,    socket_system_call,  poll_system_call,    control_system_call,
    clock_system_call, names_system_call,   status_system_call,  space_system_call,
    epoll_system_call, signals_system_call, process_system_call, services_system_call,
};

static long dispatch(uint64_t number, const uint64_t *a)
{
#pragma GCC unroll 16
    for (size_t i = 0; i < sizeof(subsystems) / sizeof(subsystems[0]); i++) {
        long result = subsystems[i](number, a);

        if (result != NOT_SERVED)
            return result;
    }
    host_call(HOST_UNSUPPORTED, 0, number);
    return -ENOSYS;
}

/* Waits end with EINTR whatever the handler's flags say. */
static bool can_restart(uint64_t number)
{
    return number != __NR_ppoll && number != __NR_pselect6 && number != __NR_epoll_pwait &&
           number != __NR_epoll_pwait2 && number != __NR_nanosleep &&
           number != __NR_clock_nanosleep && number != __NR_rt_sigsuspend &&
           number != __NR_rt_sigtimedwait && number != __NR_futex;
}

static void serve_system_call(void)
{
    uint64_t number = registers[A7];

    if (number == __NR_rt_sigreturn) {
        signals_return();
        return;
    }

    long result = dispatch(number, &registers[A0]);

    if (result == -EINTR && can_restart(number) && signals_want_restart())
        return;
    registers[A0] = result;
    registers[PC] += ECALL_SIZE;
}

static struct fault describe(uint64_t cause, uint64_t address)
{
    switch (cause) {
    case CAUSE_ILLEGAL:
        return (struct fault){SIGILL, CODE_PLAIN, registers[PC]};
    case CAUSE_BREAKPOINT:
        return (struct fault){SIGTRAP, CODE_PLAIN, registers[PC]};
    case CAUSE_MISALIGNED_FETCH:
    case CAUSE_MISALIGNED_LOAD:
    case CAUSE_MISALIGNED_STORE:
        return (struct fault){SIGBUS, CODE_PLAIN, address};
    default:
        return (struct fault){SIGSEGV, region_at(address) ? CODE_NOT_PERMITTED : CODE_PLAIN,
                              address};
    }
}

static unsigned access_of(uint64_t cause)
{
    if (cause == CAUSE_FETCH_PAGE)
        return PROT_EXEC;
    if (cause == CAUSE_LOAD_PAGE)
        return PROT_READ;
    return cause == CAUSE_STORE_PAGE ? PROT_WRITE : 0;
}

static void serve_fault(uint64_t cause, uint64_t address)
{
    if (space_touch(address, access_of(cause)))
        return;

    struct fault fault = describe(cause, address);
    const struct region *region = access_of(cause) ? region_at(address) : NULL;
    bool starved = region && (region->traits & access_of(cause));

    if (starved || !signals_catch_fault(&fault))
        process_crash((starved ? ENDED_OUT_OF_MEMORY : ENDED_BY_SIGNAL) | fault.signal, cause,
                      fault.address);
}

void runtime_trap(uint64_t cause, uint64_t value)
{
    if (cause == CAUSE_SYSTEM_CALL)
        serve_system_call();
    else
        serve_fault(cause, value);
    signals_deliver();
}
