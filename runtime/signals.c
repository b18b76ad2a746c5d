/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/signals.h"

#include <asm-generic/signal.h>

#include "runtime/clock.h"
#include "runtime/files/wait.h"
#include "runtime/machine.h"
#include "runtime/memory/user.h"
#include "runtime/process.h"
#include "runtime/signal_frame.h"

#define SIGNALS     64
#define UNSTOPPABLE (SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP))
/* With no other process to continue it, the program cannot be stopped either. */
#define IGNORED_BY_DEFAULT                                                                         \
    (SIGNAL_BIT(SIGCHLD) | SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH) |       \
     SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTSTP) | SIGNAL_BIT(SIGTTIN) | SIGNAL_BIT(SIGTTOU))

enum {
    HANDLER_DEFAULT,
    HANDLER_IGNORE
};

struct action {
    uint64_t handler;
    uint64_t flags;
    uint64_t mask;
};

static struct {
    struct action actions[SIGNALS + 1];
    uint64_t handled;
    uint64_t ignored;
    uint64_t pending;
    uint64_t blocked;
    uint64_t blocked_after_call;
    uint64_t awaited; /* by sigtimedwait */
} state;

/* Lets the host end a program that spins, for any signal that would end it anyway. */
static void tell_host(void)
{
    host->caught_signals = (state.handled | state.blocked) & HOST_SIGNALS;
    host->ignored_signals = state.ignored & ~state.blocked & HOST_SIGNALS;
}

static void block(uint64_t set)
{
    state.blocked = set & ~UNSTOPPABLE;
    state.blocked_after_call = state.blocked;
    tell_host();
}

static void set_action(int signal, struct action action)
{
    uint64_t bit = SIGNAL_BIT(signal);

    state.actions[signal] = action;
    state.handled &= ~bit;
    state.ignored &= ~bit;
    if (action.handler > HANDLER_IGNORE)
        state.handled |= bit;
    else if (action.handler == HANDLER_IGNORE || (bit & IGNORED_BY_DEFAULT))
        state.ignored |= bit;
    state.pending &= ~(state.ignored & bit);
    tell_host();
}

void signals_init(void)
{
    memset(&state, 0, sizeof(state));
    state.ignored = IGNORED_BY_DEFAULT;
    signal_frame_init();
    tell_host();
}

void signals_raise(int signal)
{
    state.pending |= SIGNAL_BIT(signal);
}

static uint64_t collect(void)
{
    state.pending |=
        __atomic_exchange_n(&host->arrived_signals, 0, __ATOMIC_RELAXED) & HOST_SIGNALS;
    state.pending &= ~state.ignored | state.blocked;
    return state.pending & ~state.blocked;
}

static int lowest(uint64_t set)
{
    int signal = 1;

    while (signal < SIGNALS && !(set & SIGNAL_BIT(signal)))
        signal++;
    return signal;
}

bool signals_are_ready(void)
{
    return collect() != 0 || (state.pending & state.awaited);
}

bool signals_want_restart(void)
{
    return state.actions[lowest(collect())].flags & SA_RESTART;
}

static long read_set(uint64_t *set, uint64_t address, uint64_t size)
{
    return size == sizeof(*set) ? user_read(set, address, size) : -EINVAL;
}

long signals_block_for_call(uint64_t set, uint64_t size)
{
    uint64_t blocked;

    if (!set)
        return 0;

    long result = read_set(&blocked, set, size);

    if (result == 0) {
        state.blocked = blocked & ~UNSTOPPABLE;
        tell_host();
    }
    return result;
}

static bool enter_handler(const struct fault *fault)
{
    struct action action = state.actions[fault->signal];

    if (!signal_frame_push(fault, action.handler, action.flags & SA_ONSTACK,
                           state.blocked_after_call))
        return false;
    block(state.blocked | action.mask |
          (action.flags & SA_NODEFER ? 0 : SIGNAL_BIT(fault->signal)));
    if (action.flags & SA_RESETHAND)
        set_action(fault->signal, (struct action){0});
    return true;
}

void signals_deliver(void)
{
    for (uint64_t ready; (ready = collect()) != 0 || state.blocked != state.blocked_after_call;) {
        int signal = lowest(ready);

        if (!ready) {
            block(state.blocked_after_call);
            continue;
        }
        state.pending &= ~SIGNAL_BIT(signal);
        if (!(state.handled & SIGNAL_BIT(signal)))
            process_crash(ENDED_BY_SIGNAL | signal, CAUSE_SYSTEM_CALL, 0);
        if (!enter_handler(&(struct fault){.signal = signal}))
            process_crash(ENDED_BY_SIGNAL | SIGSEGV, CAUSE_STORE_PAGE, registers[SP]);
    }
}

bool signals_catch_fault(const struct fault *fault)
{
    return (state.handled & ~state.blocked & SIGNAL_BIT(fault->signal)) && enter_handler(fault);
}

void signals_return(void)
{
    uint64_t blocked;

    if (!signal_frame_pop(&blocked))
        process_crash(ENDED_BY_SIGNAL | SIGSEGV, CAUSE_LOAD_PAGE, registers[SP]);
    block(blocked);
}

static long change_action(int signal, uint64_t wanted, uint64_t earlier, uint64_t size)
{
    if (size != sizeof(uint64_t) || signal < 1 || signal > SIGNALS ||
        (wanted && (SIGNAL_BIT(signal) & UNSTOPPABLE)))
        return -EINVAL;

    struct action old = state.actions[signal];
    struct action action;

    if (wanted) {
        if (user_read(&action, wanted, sizeof(action)) < 0)
            return -EFAULT;
        set_action(signal, action);
    }
    return user_write_optional(earlier, &old, sizeof(old));
}

static long change_mask(int how, uint64_t wanted, uint64_t earlier, uint64_t size)
{
    uint64_t old = state.blocked;
    uint64_t set;

    if (wanted) {
        long result = read_set(&set, wanted, size);

        if (result < 0 || how < SIG_BLOCK || how > SIG_SETMASK)
            return result < 0 ? result : -EINVAL;
        if (how == SIG_SETMASK)
            block(set);
        else
            block(how == SIG_BLOCK ? old | set : old & ~set);
    }
    return user_write_optional(earlier, &old, sizeof(old));
}

static long send(bool to_self, int signal)
{
    if (signal < 0 || signal > SIGNALS)
        return -EINVAL;
    if (to_self && signal != 0)
        signals_raise(signal);
    return to_self ? 0 : -ESRCH;
}

static long await(uint64_t set, uint64_t information, uint64_t timeout, uint64_t size)
{
    long deadline = clock_deadline(timeout);
    long result = deadline < 0 ? deadline : read_set(&state.awaited, set, size);

    if (result < 0)
        return result;
    result = poll_sleep(deadline);

    uint64_t arrived = state.pending & state.awaited & ~UNSTOPPABLE;
    struct fault fault = {.signal = lowest(arrived)};

    state.awaited = 0;
    if (!arrived)
        return result < 0 ? result : -EAGAIN;
    state.pending &= ~SIGNAL_BIT(fault.signal);
    return information && signal_frame_write_information(information, &fault) < 0 ? -EFAULT
                                                                                  : fault.signal;
}

long signals_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_rt_sigaction:
        return change_action((int)a[0], a[1], a[2], a[3]);
    case __NR_rt_sigprocmask:
        return change_mask((int)a[0], a[1], a[2], a[3]);
    case __NR_rt_sigpending:
        collect();
        return user_write(a[0], &(uint64_t){state.pending & state.blocked}, sizeof(uint64_t));
    case __NR_rt_sigsuspend:
        return signals_block_for_call(a[0], a[1]) < 0 ? -EFAULT : poll_sleep(NO_DEADLINE);
    case __NR_rt_sigtimedwait:
        return await(a[0], a[1], a[2], a[3]);
    case __NR_sigaltstack:
        return signal_frame_change_stack(a[0], a[1]);
    case __NR_kill:
        return send((int)a[0] == PROCESS_ID || (int)a[0] == -PROCESS_ID || (int)a[0] == 0,
                    (int)a[1]);
    case __NR_tkill:
        return send((int)a[0] == PROCESS_ID, (int)a[1]);
    case __NR_tgkill:
        return send((int)a[0] == PROCESS_ID && (int)a[1] == PROCESS_ID, (int)a[2]);
    default:
        return NOT_SERVED;
    }
}
