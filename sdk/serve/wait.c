/* SPDX-License-Identifier: BSD-2-Clause */
/* The operations that may wait. */
#include <poll.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/serve/host.h"

/* It would keep the machine from suspending. */
#define FORBIDDEN_EVENTS EPOLLWAKEUP
#define FEW_FILES        64

/* `files` has room for one more. Gives how many are ready, or -EINTR if it was kicked first. */
static long wait_for(struct worker *worker, struct pollfd *files, size_t count, int64_t patience)
{
    const struct host *host = worker->host;
    struct timespec span = {0};
    eventfd_t rings;

    files[count] = (struct pollfd){worker->bell, POLLIN, 0};
    worker->is_waiting = patience > 0;

    bool is_kicked =
        patience > 0 &&
        (__atomic_load_n(&worker->message->attention, __ATOMIC_SEQ_CST) || host->has_ended);
    bool waits = patience > 0 && !is_kicked;

    if (waits)
        span = (struct timespec){patience / NANOSECONDS, patience % NANOSECONDS};

    long result =
        outcome(ppoll(files, count + waits, waits && patience == FOREVER ? NULL : &span, NULL));

    worker->is_waiting = false;
    if (result > 0 && files[count].revents) {
        eventfd_read(worker->bell, &rings);
        is_kicked = true;
        result--;
    }
    return result == 0 && is_kicked ? -EINTR : result;
}

long serve_idle(struct worker *worker, int64_t patience)
{
    struct pollfd bell;

    wait_for(worker, &bell, 0, patience);
    return 0;
}

static long poll_slots(struct worker *worker, int64_t patience, size_t count)
{
    volatile struct poll_entry *entries = (void *)worker->message->data;
    struct pollfd few[FEW_FILES + 1];
    struct pollfd *files = count <= FEW_FILES ? few : malloc((count + 1) * sizeof(*files));

    if (!files)
        return -ENOMEM;
    for (size_t i = 0; i < count; i++)
        files[i] = (struct pollfd){slot_use(worker, (uint32_t)entries[i].file % SLOTS, NULL),
                                   (short)entries[i].wanted, 0};

    long result = wait_for(worker, files, count, patience);
    bool watches = result == -EINTR || (result == 0 && patience == WATCH);

    worker->message->extra = watches ? REMARK_WATCHES : REMARK_NONE;
    if (watches) {
        result = 0;
        for (size_t i = 0; i < count && result == 0; i++)
            result = watcher_watch(worker->host, worker->held[i], files[i].fd,
                                   (uint16_t)files[i].events);
    }
    for (size_t i = 0; i < count && result > 0; i++)
        entries[i].ready = files[i].revents;
    if (files != few)
        free(files);
    return result;
}

static long take_events(int set, struct epoll_event *events, size_t most)
{
    return outcome(syscall(SYS_epoll_pwait, set, events, most, 0L, NULL, 0L));
}

static long wait_epoll(struct worker *worker, int64_t patience, size_t most, uint64_t slot)
{
    struct host_event *given = (void *)worker->message->data;
    struct epoll_event events[NOTICES_MAX];
    struct pollfd files[2] = {{slot_use(worker, slot, NULL), POLLIN, 0}};
    long count = take_events(files[0].fd, events, most);
    bool is_prompt = count > 0;
    bool watches = patience == WATCH;

    if (count == 0 && patience > 0 && (count = wait_for(worker, files, 1, patience)) != 0) {
        watches = true;
        count = count < 0 ? 0 : take_events(files[0].fd, events, most);
    }
    for (long i = 0; i < count; i++)
        given[i] = (struct host_event){events[i].events, events[i].data.u64};
    watches = watches && count == 0;
    worker->message->extra = is_prompt ? REMARK_PROMPT : watches ? REMARK_WATCHES : REMARK_NONE;
    return watches ? watcher_watch(worker->host, slot, files[0].fd, POLLIN) : count;
}

long serve_wait(struct worker *worker, const uint64_t *a)
{
    struct epoll_event event = {(uint32_t)a[3] & ~FORBIDDEN_EVENTS, {.u64 = a[4]}};

    switch (worker->operation) {
    case HOST_POLL:
        return a[1] > POLL_MAX ? -EINVAL : poll_slots(worker, (int64_t)a[0], a[1]);
    case HOST_EPOLL_WAIT:
        return a[1] > NOTICES_MAX ? -EINVAL : wait_epoll(worker, (int64_t)a[0], a[1], a[2]);
    case HOST_EPOLL_CREATE:
        return slot_fill(worker->host, a[0], outcome(epoll_create1(EPOLL_CLOEXEC)), 0);
    case HOST_EPOLL_CONTROL:
        return outcome(epoll_ctl(slot_use(worker, a[0], NULL), (int)a[1],
                                 slot_use(worker, a[2], NULL), &event));
    default:
        return -ENOSYS;
    }
}
