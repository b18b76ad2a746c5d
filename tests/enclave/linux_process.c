/* SPDX-License-Identifier: BSD-2-Clause */
/* Clocks, randomness, futexes and signals. */
#include <fenv.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "tests/enclave/check.h"

#define MILLISECOND 1000000L

enum {
    FUTEX_WAIT_PRIVATE = 128,
    FUTEX_WAKE_PRIVATE
};

static volatile sig_atomic_t handled;
static int wake_up[2];
static char signal_stack[16 * PAGE];

static long now(clockid_t clock)
{
    struct timespec time;

    CHECK(clock_gettime(clock, &time) == 0);
    return time.tv_sec * 1000 * MILLISECOND + time.tv_nsec;
}

static void count(int signal)
{
    handled += signal;
}

static void handle(int signal, void (*handler)(int), int flags)
{
    handled = 0;
    CHECK(sigaction(signal, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL) ==
          0);
}

static void ring_soon(void)
{
    CHECK(setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 200000}}, NULL) == 0);
}

CASE(clocks_and_sleep)
{
    long start = now(CLOCK_MONOTONIC);
    long end = now(CLOCK_REALTIME) + 40 * MILLISECOND;
    struct timespec until = {end / (1000 * MILLISECOND), end % (1000 * MILLISECOND)};

    CHECK(usleep(20000) == 0 && now(CLOCK_MONOTONIC) >= start + 20 * MILLISECOND);
    CHECK(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL) == 0 &&
          now(CLOCK_REALTIME) >= end);
    CHECK(time(NULL) > 1700000000 && now(CLOCK_PROCESS_CPUTIME_ID) > 0);
    FAILS(nanosleep(&(struct timespec){0, -1}, NULL), EINVAL);
    for (long last = 0, i = 0; i < 1000; i++, last = start)
        CHECK((start = now(CLOCK_MONOTONIC)) >= last);
}

CASE(random_bytes)
{
    unsigned char bytes[8192];
    int seen[256] = {0};

    CHECK(getrandom(bytes, sizeof(bytes), 0) == sizeof(bytes) &&
          memcmp(bytes, bytes + 1024, 16) != 0);
    for (size_t i = 0; i < sizeof(bytes); i++)
        seen[bytes[i]]++;
    for (size_t i = 0; i < 256; i++)
        CHECK(seen[i] > 0 && seen[i] < 100);
}

CASE(futex_and_limits)
{
    int word = 1;
    struct rlimit limit;
    struct utsname name;

    CHECK(syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1) == 0);
    FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 0, NULL), EAGAIN);
    FAILS(syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 1, &(struct timespec){0, 1000}), ETIMEDOUT);
    CHECK(getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur == 8 * MEBIBYTE);
    CHECK(uname(&name) == 0 && strcmp(name.machine, "riscv64") == 0);
}

CASE(blocked_signals_wait)
{
    sigset_t set;
    sigset_t pending;
    sigset_t none;

    handle(SIGUSR1, count, 0);
    CHECK(raise(SIGUSR1) == 0 && handled == SIGUSR1);
    sigemptyset(&none);
    sigemptyset(&set);
    sigaddset(&set, SIGUSR1);
    CHECK(sigprocmask(SIG_BLOCK, &set, NULL) == 0 && kill(getpid(), SIGUSR1) == 0 &&
          handled == SIGUSR1);
    CHECK(sigpending(&pending) == 0 && sigismember(&pending, SIGUSR1));
    FAILS(sigsuspend(&none), EINTR);
    CHECK(handled == 2 * SIGUSR1 && raise(SIGUSR1) == 0 && sigwaitinfo(&set, NULL) == SIGUSR1);
    FAILS(sigtimedwait(&set, NULL, &(struct timespec){0, 1000}), EAGAIN);
    CHECK(raise(SIGUSR1) == 0 && sigprocmask(SIG_UNBLOCK, &set, NULL) == 0 &&
          handled == 3 * SIGUSR1);
    FAILS(signal(SIGKILL, count), EINVAL);
}

static void wake(int signal)
{
    handled = write(wake_up[1], &signal, 1) == 1;
}

CASE(alarms_break_or_restart_calls)
{
    struct timespec left;
    char byte;

    handle(SIGALRM, count, SA_RESTART);
    ring_soon();
    FAILS(nanosleep(&(struct timespec){100, 0}, &left), EINTR);
    CHECK(handled == SIGALRM && left.tv_sec > 50 && pipe(wake_up) == 0);
    handle(SIGALRM, count, 0);
    ring_soon();
    FAILS(read(wake_up[0], &byte, 1), EINTR);
    handle(SIGALRM, wake, SA_RESTART);
    ring_soon();
    CHECK(read(wake_up[0], &byte, 1) == 1 && handled);
    handle(SIGALRM, SIG_IGN, 0);
    ring_soon();
    CHECK(poll(NULL, 0, 250) == 0 && close(wake_up[0]) == 0 && close(wake_up[1]) == 0);
}

static void repair(int signal, siginfo_t *information, void *context)
{
    char *here = (char *)&signal;

    handled = here > signal_stack && here < signal_stack + sizeof(signal_stack) && context &&
              information->si_code == SEGV_ACCERR;
    fesetround(FE_UPWARD);
    mprotect(information->si_addr, 1, PROT_READ | PROT_WRITE);
}

CASE(fault_handler_returns_with_registers_intact)
{
    volatile char *page = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct sigaction action = {.sa_sigaction = repair,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESETHAND};

    handled = 0;
    CHECK(sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = sizeof(signal_stack)}, NULL) ==
          0);
    CHECK(sigaction(SIGSEGV, &action, NULL) == 0);
    *page = 3;
    CHECK(handled && *page == 3 && fegetround() == FE_TONEAREST);
}
