/* SPDX-License-Identifier: BSD-2-Clause */
/* The threads that run the enclave's processors. The first is the caller's own. */
#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "dorami/sbi.h"
#include "sdk/serve/host.h"

static void kick(const struct worker *worker)
{
    const struct dorami_enclave *common = &worker->host->common;

    __atomic_store_n(&worker->message->attention, 1, __ATOMIC_SEQ_CST);
    if (worker->is_waiting)
        eventfd_write(worker->bell, 1);
    else if (common->contexts)
        ioctl(common->device, DORAMI_IOCTL_INTERRUPT, (unsigned long)worker->index);
}

static void kick_started(struct host *host)
{
    for (unsigned i = 0; i < host->greeting.cpus; i++)
        if (host->workers[i].is_started)
            kick(&host->workers[i]);
}

void workers_alert(struct host *host)
{
    for (unsigned i = 0; i < host->greeting.cpus; i++) {
        if (host->workers[i].is_waiting) {
            kick(&host->workers[i]);
            return;
        }
    }
    kick_started(host);
}

/* Once one context has exited, the others fail; so an exit counts even if it is not told first. */
static void note_end(struct host *host, long result, const struct dorami_ioctl_run *end)
{
    pthread_mutex_lock(&host->life_lock);
    if (!host->has_ended || (result == 0 && host->end_result != 0)) {
        host->end_result = result;
        host->end = *end;
    }
    host->has_ended = true;
    pthread_mutex_unlock(&host->life_lock);
    kick_started(host);
}

/* The word is cleared last, so that no other worker fills the slot too soon. */
static void close_as_posted(struct host *host)
{
    uint64_t *word = &host->board->closing;

    if (!__atomic_load_n(word, __ATOMIC_ACQUIRE))
        return;
    pthread_mutex_lock(&host->closing_lock);

    uint64_t slot = __atomic_load_n(word, __ATOMIC_RELAXED);

    if (slot) {
        slot_close(host, slot);
        __atomic_store_n(word, 0, __ATOMIC_RELEASE);
    }
    pthread_mutex_unlock(&host->closing_lock);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct host *host = worker->host;
    unsigned long command = host->common.contexts ? DORAMI_IOCTL_RUN_THREAD : DORAMI_IOCTL_RUN;
    struct dorami_ioctl_run_thread run = {.context = worker->index};
    long result = -EINTR;

    lending_begin(worker);
    while (!host->has_ended && !host->common.fatal_signal) {
        result = outcome(syscall(SYS_ioctl, host->common.device, command, &run));
        close_as_posted(host);
        if (result == -EINTR)
            continue;
        if (result < 0 || run.outcome.event != DORAMI_EVENT_CALL)
            break;
        worker->message->result =
            run.outcome.value ? lending_failure(worker, run.outcome.value) : serve(worker);
        result = -EINTR;
    }
    note_end(host, result, &run.outcome);
    return NULL;
}

bool host_start_thread(struct host *host, pthread_t *thread, void *(*run)(void *), void *argument)
{
    sigset_t all;
    sigset_t earlier;

    sigfillset(&all);
    if (host->common.options.flags & DORAMI_OWN_PROCESS)
        sigdelset(&all, SIGRTMIN);
    pthread_sigmask(SIG_SETMASK, &all, &earlier);

    bool started = !host->has_ended && pthread_create(thread, NULL, run, argument) == 0;

    pthread_sigmask(SIG_SETMASK, &earlier, NULL);
    return started;
}

/* If this fails, the other processors do the work. */
static void start(struct worker *worker)
{
    pthread_mutex_lock(&worker->host->life_lock);
    if (!worker->is_started && !worker->host->has_ended) {
        /* From its first moment it must get its kicks. */
        worker->is_started = true;
        worker->is_started = host_start_thread(worker->host, &worker->thread, work, worker);
    }
    pthread_mutex_unlock(&worker->host->life_lock);
}

void workers_kick(struct host *host, uint64_t mask)
{
    for (unsigned i = 0; i < host->greeting.cpus; i++) {
        if ((mask >> i & 1) && host->workers[i].is_started)
            kick(&host->workers[i]);
        else if (mask >> i & 1)
            start(&host->workers[i]);
    }
}

/*
 * A worker that is slow to stop may run a runtime that ignores its interrupts, which closing the
 * device ends; or wait for a terminal, which a signal breaks off if the process's are ours.
 */
static void join(struct host *host, pthread_t thread)
{
    struct timespec deadline;

    while (clock_gettime(CLOCK_REALTIME, &deadline) == 0 && ++deadline.tv_sec &&
           pthread_timedjoin_np(thread, NULL, &deadline) == ETIMEDOUT) {
        dup3(host->workers[0].bell, host->common.device, O_CLOEXEC);
        if (host->common.options.flags & DORAMI_OWN_PROCESS)
            pthread_kill(thread, SIGRTMIN);
    }
}

long workers_run(struct dorami_enclave *enclave, struct dorami_ioctl_run *end)
{
    struct host *host = (struct host *)enclave;
    struct rlimit limit;
    /* All of the enclave's processes share this one's descriptors. */
    bool raises =
        (enclave->options.flags & DORAMI_OWN_PROCESS) && getrlimit(RLIMIT_NOFILE, &limit) == 0;

    if (host->has_ended)
        return -ESRCH;
    if (raises)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
    work(&host->workers[0]);
    for (unsigned i = 1; i < host->greeting.cpus; i++)
        if (host->workers[i].is_started)
            join(host, host->workers[i].thread);
    watcher_stop(host);
    if (raises)
        setrlimit(RLIMIT_NOFILE, &limit);
    *end = host->end;
    return host->end_result;
}
