/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A runtime that cannot be interrupted collects signals only after a system call. Until it has, a
 * timer keeps breaking off whatever the host waits in, and ends a program that stays deaf to a
 * request to end.
 */
#include "sdk/serve/signals.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include "runtime/endings.h"

#define NUDGE_PERIOD      20000000
#define NUDGES_BEFORE_END 50
#define REQUESTS_TO_END                                                                            \
    (SIGNAL_BIT(SIGHUP) | SIGNAL_BIT(SIGINT) | SIGNAL_BIT(SIGQUIT) | SIGNAL_BIT(SIGTERM))

static struct dorami_enclave *_Atomic owner;
static struct sigaction earlier_actions[NSIG];
static timer_t nudger;
static volatile sig_atomic_t nudges;

static void set_nudger(long period)
{
    timer_settime(nudger, 0, &(struct itimerspec){{0, period}, {0, period}}, NULL);
}

static uint64_t uncollected(const struct signal_words *words)
{
    return (*words->arrived | (words->from_terminal ? *words->from_terminal : 0)) & HOST_SIGNALS;
}

static void pass_on(int signal, siginfo_t *information, void *context)
{
    struct dorami_enclave *enclave = owner;
    const struct signal_words *words = &enclave->signals;
    uint64_t bit = SIGNAL_BIT(signal);
    bool is_caught = *words->caught & bit;
    bool is_of_terminal = words->from_terminal && information->si_code == SI_KERNEL;
    int saved = errno;

    (void)context;
    if (!is_caught && earlier_actions[signal].sa_handler == SIG_IGN)
        return;
    /* Without `alert` there is one process, which names even the signals that it waits for. */
    if (!enclave->server->alert && ((*words->ignored & bit) || (!is_caught && signal == SIGWINCH)))
        return;
    if (!enclave->server->alert && !is_caught) {
        enclave->fatal_signal = signal;
    } else {
        nudges = uncollected(words) ? nudges : 0;
        __atomic_fetch_or(is_of_terminal ? words->from_terminal : words->arrived, bit,
                          __ATOMIC_SEQ_CST);
    }
    if (enclave->server->alert)
        enclave->server->alert(enclave);
    if (nudges == 0 || enclave->fatal_signal)
        set_nudger(NUDGE_PERIOD);
    errno = saved;
}

static void nudge(int signal, siginfo_t *information, void *context)
{
    struct dorami_enclave *enclave = owner;
    const struct signal_words *words = &enclave->signals;
    uint64_t arrived = uncollected(words);
    uint64_t uncaught = ~(*words->caught | SIGNAL_BIT(SIGWINCH));
    uint64_t deadly = enclave->contexts ? uncaught & REQUESTS_TO_END : uncaught | REQUESTS_TO_END;
    int saved = errno;

    (void)signal, (void)information, (void)context;
    deadly &= arrived & ~*words->ignored;
    if (!arrived && !enclave->fatal_signal)
        set_nudger(0);
    else if (deadly && ++nudges >= NUDGES_BEFORE_END)
        enclave->fatal_signal = __builtin_ctzl(deadly) + 1;
    errno = saved;
}

static bool is_taken(int signal)
{
    return signal == SIGRTMIN || (HOST_SIGNALS & SIGNAL_BIT(signal));
}

static bool take_process(struct dorami_enclave *enclave, struct dorami_error *error)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
    struct dorami_enclave *nobody = NULL;

    if (!atomic_compare_exchange_strong(&owner, &nobody, enclave))
        return fail(error, EBUSY, "another enclave has DORAMI_OWN_PROCESS; run one at a time");
    if (timer_create(CLOCK_MONOTONIC, &event, &nudger) != 0) {
        owner = NULL;
        return fail(error, errno, "cannot make a timer: %s; raise 'ulimit -i'", strerror(errno));
    }
    for (int signal = 1; signal < NSIG; signal++) {
        struct sigaction action = {.sa_sigaction = signal == SIGRTMIN ? nudge : pass_on,
                                   .sa_flags = SA_SIGINFO};

        sigfillset(&action.sa_mask);
        if (is_taken(signal))
            sigaction(signal, &action, &earlier_actions[signal]);
    }
    return true;
}

static void give_back_process(void)
{
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    timer_delete(nudger);
    for (int signal = 1; signal < NSIG; signal++)
        if (is_taken(signal))
            sigaction(signal, &earlier_actions[signal], NULL);
    owner = NULL;
}

static sigset_t only_broken_pipes(void)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGPIPE);
    return set;
}

bool signals_take(struct dorami_enclave *enclave, sigset_t *earlier, struct dorami_error *error)
{
    sigset_t pipes = only_broken_pipes();

    if ((enclave->options.flags & DORAMI_OWN_PROCESS) && !take_process(enclave, error))
        return false;
    pthread_sigmask(SIG_BLOCK, &pipes, earlier);
    return true;
}

void signals_give_back(const struct dorami_enclave *enclave, const sigset_t *earlier)
{
    sigset_t pipes = only_broken_pipes();

    if (!sigismember(earlier, SIGPIPE))
        sigtimedwait(&pipes, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, earlier, NULL);
    if (enclave->options.flags & DORAMI_OWN_PROCESS)
        give_back_process();
}
