/* SPDX-License-Identifier: BSD-2-Clause */
/* Waiting, and the files that exist to be waited on. */
#include <fcntl.h>
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "sdk/release1/serve.h"

/* It would keep the machine from suspending. */
#define FORBIDDEN_EVENTS EPOLLWAKEUP

/* Gives `span`, or NULL for no limit. */
static struct timespec *time_until(struct timespec *span, int64_t deadline)
{
    *span = (struct timespec){0};
    if (deadline <= 0 || deadline == NO_DEADLINE)
        return deadline <= 0 ? span : NULL;
    clock_gettime(CLOCK_MONOTONIC, span);

    int64_t left = deadline - (span->tv_sec * NANOSECONDS + span->tv_nsec);

    *span =
        left > 0 ? (struct timespec){left / NANOSECONDS, left % NANOSECONDS} : (struct timespec){0};
    return span;
}

static long poll_slots(const struct old_host *enclave, size_t count, int64_t deadline)
{
    struct poll_entry *entries = (void *)enclave->message->data;
    struct pollfd files[SLOTS];
    struct timespec span;

    if (count > SLOTS)
        return -EINVAL;
    for (size_t i = 0; i < count; i++) {
        int file = slot_file(enclave, (uint32_t)entries[i].file);

        /* A standard stream that was closed from the start is to give POLLNVAL. */
        files[i] = (struct pollfd){file < 0 && entries[i].file >= 0 ? INT32_MAX : file,
                                   (short)entries[i].wanted, 0};
    }

    long result = outcome(ppoll(files, count, time_until(&span, deadline), NULL));

    for (size_t i = 0; i < count && result > 0; i++)
        entries[i].ready = files[i].revents;
    return result;
}

static long control_epoll(const struct old_host *enclave, const uint64_t *a)
{
    struct epoll_event event = {.events = (uint32_t)a[3] & ~FORBIDDEN_EVENTS,
                                .data.u64 = a[3] >> 32};

    return outcome(
        epoll_ctl(slot_file(enclave, a[0]), (int)a[1], slot_file(enclave, a[2]), &event));
}

static long wait_epoll(const struct old_host *enclave, int set, size_t most, int64_t deadline)
{
    struct epoll_notice *notices = (void *)enclave->message->data;
    struct epoll_event events[SLOTS];
    struct timespec span;
    long count =
        most > SLOTS
            ? -EINVAL
            : outcome(epoll_pwait2(set, events, (int)most, time_until(&span, deadline), NULL));

    for (long i = 0; i < count; i++)
        notices[i] = (struct epoll_notice){events[i].events, events[i].data.u64};
    return count;
}

static long make_pipe(struct old_host *enclave, const uint64_t *a)
{
    int files[2];

    if (a[2] & ~(uint64_t)(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    return old_slot_fill_pair(enclave, a, outcome(pipe2(files, (int)a[2] | O_CLOEXEC)), files);
}

long old_serve_wait(struct old_host *enclave, const uint64_t *a)
{
    switch (enclave->message->operation) {
    case HOST_PIPE:
        return make_pipe(enclave, a);
    case HOST_EVENTFD:
        return old_slot_fill(enclave, a[0], outcome(eventfd(a[1], (int)a[2] | EFD_CLOEXEC)));
    case HOST_POLL:
        return poll_slots(enclave, a[0], (int64_t)a[2]);
    case HOST_EPOLL_CREATE:
        return old_slot_fill(enclave, a[0], outcome(epoll_create1(EPOLL_CLOEXEC)));
    case HOST_EPOLL_CONTROL:
        return control_epoll(enclave, a);
    case HOST_EPOLL_WAIT:
        return wait_epoll(enclave, slot_file(enclave, a[0]), a[1], (int64_t)a[2]);
    default:
        return -ENOSYS;
    }
}
