/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The runtime collects signals only after a system call. Until it has, a timer keeps breaking off
 * whatever the host waits in, and ends a program that stays deaf to a request to end.
 */
#include "sdk/signals.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>

#define NUDGE_PERIOD      (NANOSECONDS / 50)
#define NUDGES_BEFORE_END 50
#define REQUESTS_TO_END                                                                            \
    (SIGNAL_BIT(SIGHUP) | SIGNAL_BIT(SIGINT) | SIGNAL_BIT(SIGQUIT) | SIGNAL_BIT(SIGTERM))

static struct dorami_enclave *_Atomic owner;
static struct sigaction earlier_actions[NSIG];
static timer_t nudger;
static volatile sig_atomic_t nudges;

static void set_nudger(long period)
{
    int saved = errno;

    timer_settime(nudger, 0, &(struct itimerspec){{0, period}, {0, period}}, NULL);
    errno = saved;
}

static void pass_on(int signal)
{
    struct dorami_enclave *enclave = owner;
    struct message *message = enclave->message;
    uint64_t bit = SIGNAL_BIT(signal);

    if (message->ignored_signals & bit)
        return;
    if (message->caught_signals & bit) {
        if (__atomic_fetch_or(&message->arrived_signals, bit, __ATOMIC_RELAXED) != 0)
            return;
        nudges = 0;
    } else if (signal != SIGWINCH && earlier_actions[signal].sa_handler != SIG_IGN) {
        enclave->fatal_signal = signal;
    }
    set_nudger(NUDGE_PERIOD);
}

static void nudge(int signal)
{
    struct dorami_enclave *enclave = owner;
    uint64_t arrived = enclave->message->arrived_signals;

    (void)signal;
    if (!arrived && !enclave->fatal_signal)
        set_nudger(0);
    else if ((arrived & REQUESTS_TO_END) && ++nudges >= NUDGES_BEFORE_END)
        enclave->fatal_signal = __builtin_ctzl(arrived & REQUESTS_TO_END) + 1;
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
        struct sigaction action = {.sa_handler = signal == SIGRTMIN ? nudge : pass_on};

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
