/* SPDX-License-Identifier: BSD-2-Clause */
/* Threads, their locks, and signals and timers that reach them. */
#include <fenv.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/signalfd.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <time.h>

#include "tests/enclave/children.h"

#define THREADS 6
#define ROUNDS  600

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static _Atomic int arrived;
static volatile sig_atomic_t code;
static long counter;

static pthread_t start(void *(*run)(void *), void *argument)
{
    pthread_t thread;

    CHECK(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

/* None gets past the first loop unless all are preempted in it. */
static void *count(void *argument)
{
    int rounding = (long)argument % 2 ? FE_UPWARD : FE_DOWNWARD;

    fesetround(rounding);
    for (arrived++; arrived < THREADS;)
        continue;
    for (int i = 0; i < ROUNDS; i++) {
        CHECK(pthread_mutex_lock(&mutex) == 0);
        counter++;
        if (i % 100 == 0)
            usleep(100);
        CHECK(pthread_mutex_unlock(&mutex) == 0);
    }
    CHECK(fegetround() == rounding);
    return argument;
}

static void count_together(void)
{
    pthread_t threads[THREADS];
    void *result;

    for (long i = 0; i < THREADS; i++)
        threads[i] = start(count, (void *)i);
    for (long i = 0; i < THREADS; i++)
        CHECK(pthread_join(threads[i], &result) == 0 && result == (void *)i);
    CHECK(counter == THREADS * ROUNDS);
}

ISOLATED_CASE(threads_are_preempted_and_exclude_each_other)
{
    count_together();
}

ISOLATED_CASE(locks_can_inherit_priority)
{
    pthread_mutexattr_t kind;

    CHECK(pthread_mutexattr_init(&kind) == 0 &&
          pthread_mutexattr_setprotocol(&kind, PTHREAD_PRIO_INHERIT) == 0);
    CHECK(pthread_mutex_init(&mutex, &kind) == 0);
    count_together();
}

ISOLATED_CASE(shared_locks_survive_their_owner)
{
    struct {
        pthread_mutex_t lock;
        sem_t taken;
    } *shared = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_mutexattr_t kind;

    CHECK(pthread_mutexattr_init(&kind) == 0 &&
          pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST) == 0);
    CHECK(pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED) == 0);
    CHECK(pthread_mutex_init(&shared->lock, &kind) == 0 && sem_init(&shared->taken, 1, 0) == 0);
    IN_CHILD(pthread_mutex_lock(&shared->lock); sem_post(&shared->taken); usleep(50000));
    CHECK(sem_wait(&shared->taken) == 0 && pthread_mutex_lock(&shared->lock) == EOWNERDEAD);
}

static void note(int signal, siginfo_t *information, void *context)
{
    (void)signal, (void)context;
    code = information->si_code + 1000;
}

static void await(int signal)
{
    code = 0;
    CHECK(sigaction(signal, &(struct sigaction){.sa_sigaction = note, .sa_flags = SA_SIGINFO},
                    NULL) == 0);
}

static void *compute(void *argument)
{
    while (!code)
        continue;
    return argument;
}

static void *block(void *argument)
{
    pause();
    return argument;
}

ISOLATED_CASE(signals_reach_a_thread_that_computes)
{
    const int timers[][2] = {
        {ITIMER_REAL, SIGALRM}, {ITIMER_VIRTUAL, SIGVTALRM}, {ITIMER_PROF, SIGPROF}};
    void *result;

    await(SIGUSR1);

    pthread_t thread = start(compute, NULL);

    CHECK(usleep(20000) == 0 && pthread_kill(thread, SIGUSR1) == 0 &&
          pthread_join(thread, NULL) == 0);
    CHECK(code == SI_TKILL + 1000);
    for (size_t i = 0; i < 3; i++) {
        await(timers[i][1]);
        CHECK(setitimer(timers[i][0], &(struct itimerval){.it_value = {0, 30000}}, NULL) == 0);
        compute(NULL);
    }
    thread = start(block, NULL);
    CHECK(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0 &&
          result == PTHREAD_CANCELED);
}

static void *write_for_ever(void *page)
{
    for (;;)
        ++*(volatile long *)page;
    return NULL;
}

CASE(a_running_thread_loses_a_page_at_once)
{
    void *page = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    CHECK(end_of(IN_CHILD(start(write_for_ever, page); usleep(50000); munmap(page, PAGE);
                          sleep(60))) == -SIGSEGV);
    CHECK(end_of(IN_CHILD(start(write_for_ever, page); start(block, NULL); usleep(20000);
                          _exit(3))) == 3);
}

static void *outlive(void *argument)
{
    usleep(50000);
    execle("/proc/self/exe", "started", NULL, argument);
    return NULL;
}

CASE(any_thread_can_start_a_program)
{
    const char *variables[] = {"STARTED=1", NULL};

    CHECK(end_of(IN_CHILD(start(block, NULL); start(outlive, variables); compute(NULL))) >= 16);
}

ISOLATED_CASE(timers_ring_on_any_clock)
{
    struct sigevent event = {
        .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN, .sigev_value = {.sival_int = 5}};
    const struct itimerspec soon = {{0, 10000000}, {0, 10000000}};
    int file = timerfd_create(CLOCK_REALTIME, 0);
    struct signalfd_siginfo got[3];
    clockid_t clock;
    timer_t timer;
    uint64_t rings;
    sigset_t set;

    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGRTMIN) == 0 &&
          sigprocmask(SIG_BLOCK, &set, NULL) == 0);
    CHECK(sigqueue(getpid(), SIGRTMIN, (union sigval){1}) == 0 &&
          sigqueue(getpid(), SIGRTMIN, (union sigval){2}) == 0);

    int signals = signalfd(-1, &set, 0);

    CHECK(read(signals, got, sizeof(got)) == 2 * sizeof(*got) && got[0].ssi_int == 1 &&
          got[1].ssi_int == 2);
    CHECK(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0 &&
          timer_settime(timer, 0, &soon, NULL) == 0);
    CHECK(read(signals, got, sizeof(*got)) > 0 && got->ssi_code == SI_TIMER && got->ssi_int == 5);
    CHECK(timer_delete(timer) == 0 && timerfd_settime(file, 0, &soon, NULL) == 0 &&
          usleep(60000) == 0);
    CHECK(read(file, &rings, sizeof(rings)) == sizeof(rings) && rings >= 4);
    CHECK(pthread_getcpuclockid(pthread_self(), &clock) == 0 &&
          clock_gettime(clock, &(struct timespec){0}) == 0);
}

ISOLATED_CASE(a_shared_signalfd_wakes_each_process)
{
    struct signalfd_siginfo got;
    pid_t children[3];
    sigset_t set;

    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGUSR1) == 0 &&
          sigprocmask(SIG_BLOCK, &set, NULL) == 0);

    struct pollfd signals = {signalfd(-1, &set, 0), POLLIN, 0};

    for (int i = 0; i < 3; i++)
        children[i] = IN_CHILD(alarm(60); CHECK(i != 1 || poll(&signals, 1, -1) == 1);
                               CHECK(read(signals.fd, &got, sizeof(got)) == sizeof(got)));
    CHECK(usleep(50000) == 0 && poll(&signals, 1, 0) == 0);
    for (int i = 0; i < 3; i++)
        CHECK(kill(children[i], SIGUSR1) == 0 && end_of(children[i]) == 0);
}
