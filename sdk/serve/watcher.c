/* SPDX-License-Identifier: BSD-2-Clause */
#include <sys/epoll.h>
#include <sys/timerfd.h>

#include "sdk/serve/host.h"

#define EVENTS_AT_ONCE 64
#define OF_THE_TIMER   SLOTS

static void mark(struct host *host, uint64_t slot)
{
    pthread_mutex_lock(&host->watcher.lock);
    host->slots[slot].watched = 0;
    pthread_mutex_unlock(&host->watcher.lock);
    __atomic_fetch_or(&host->board->stirred[slot / 64], 1UL << slot % 64, __ATOMIC_SEQ_CST);
    __atomic_fetch_or(&host->board->stirred_words[slot / 64 / 64], 1UL << slot / 64 % 64,
                      __ATOMIC_SEQ_CST);
}

static void *watch(void *argument)
{
    struct host *host = argument;
    struct epoll_event events[EVENTS_AT_ONCE];

    while (!host->has_ended) {
        int count = epoll_wait(host->watcher.set, events, EVENTS_AT_ONCE, -1);

        for (int i = 0; i < count; i++)
            if (events[i].data.u64 != OF_THE_TIMER)
                mark(host, events[i].data.u64);
        workers_alert(host);
    }
    return NULL;
}

/* Many programs never need it. The caller holds its lock. */
static bool start(struct host *host)
{
    struct watcher *watcher = &host->watcher;

    if (!watcher->is_started)
        watcher->is_started = host_start_thread(host, &watcher->thread, watch, host);
    return watcher->is_started;
}

bool watcher_open(struct watcher *watcher)
{
    watcher->set = epoll_create1(EPOLL_CLOEXEC);
    watcher->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    return watcher->set >= 0 && watcher->timer >= 0 &&
           epoll_ctl(watcher->set, EPOLL_CTL_ADD, watcher->timer,
                     &(struct epoll_event){EPOLLIN | EPOLLET, {.u64 = OF_THE_TIMER}}) == 0;
}

long watcher_watch(struct host *host, uint64_t number, int file, uint32_t events)
{
    struct slot *slot = &host->slots[number];
    long result = -ENOMEM;

    pthread_mutex_lock(&host->watcher.lock);
    slot->watched |= events;
    if (start(host) &&
        epoll_ctl(host->watcher.set, slot->is_in_watcher ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, file,
                  &(struct epoll_event){slot->watched | EPOLLONESHOT, {.u64 = number}}) == 0) {
        slot->is_in_watcher = true;
        result = 0;
    }
    pthread_mutex_unlock(&host->watcher.lock);
    /* What cannot be watched, such as /dev/null, never changes. */
    return result < 0 && errno == EPERM ? 0 : result;
}

void watcher_forget(struct host *host, uint64_t number, int file)
{
    struct slot *slot = &host->slots[number];

    pthread_mutex_lock(&host->watcher.lock);
    if (slot->is_in_watcher && host->watcher.is_started)
        epoll_ctl(host->watcher.set, EPOLL_CTL_DEL, file, NULL);
    slot->is_in_watcher = false;
    slot->watched = 0;
    pthread_mutex_unlock(&host->watcher.lock);
}

static void set_timer(const struct watcher *watcher, uint64_t nanoseconds)
{
    nanoseconds += nanoseconds == 0;
    timerfd_settime(watcher->timer, 0,
                    &(struct itimerspec){.it_value = {(time_t)(nanoseconds / NANOSECONDS),
                                                      (long)(nanoseconds % NANOSECONDS)}},
                    NULL);
}

long watcher_set_alarm(struct host *host, uint64_t nanoseconds)
{
    pthread_mutex_lock(&host->watcher.lock);

    bool is_started = start(host);

    pthread_mutex_unlock(&host->watcher.lock);
    if (is_started)
        set_timer(&host->watcher, nanoseconds);
    return is_started || host->has_ended ? 0 : -EIO;
}

void watcher_stop(struct host *host)
{
    struct watcher *watcher = &host->watcher;

    if (!watcher->is_started)
        return;
    set_timer(watcher, 0);
    pthread_join(watcher->thread, NULL);
    watcher->is_started = false;
}
