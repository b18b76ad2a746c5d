/* SPDX-License-Identifier: BSD-2-Clause */
/* epoll. A program's data, often a pointer, stays here; the host sees only a token for it. */
#include <asm-generic/poll.h>

#include "runtime/clock.h"
#include "runtime/files/calls.h"
#include "runtime/files/table.h"
#include "runtime/files/wait.h"
#include "runtime/memory/user.h"
#include "runtime/signals.h"

#define WATCHES        1024
#define EVENT_BITS     0xFFFF
#define EVENT_ONE_SHOT (1U << 30)

enum {
    WATCH_ADD = 1,
    WATCH_DELETE,
    WATCH_MODIFY
};

struct event {
    uint32_t events;
    uint32_t padding;
    uint64_t data;
};

/* Its index is its token. */
struct watch {
    uint64_t data;
    uint32_t events;
    uint16_t set;
    uint16_t slot;
    bool in_use;
    bool is_armed;
};

static struct watch watches[WATCHES];
static size_t watch_count; /* those beyond were never used */

void epoll_init(void)
{
    watch_count = 0;
}

void epoll_forget(uint64_t slot)
{
    for (struct watch *watch = watches; watch < watches + watch_count; watch++) {
        /* Closing ends no watch while the host has the file open too, as it has its streams. */
        if (watch->in_use && watch->slot == slot)
            host_call(HOST_EPOLL_CONTROL, 0, watch->set, WATCH_DELETE, slot);
        if (watch->set == slot || watch->slot == slot)
            watch->in_use = false;
    }
}

/* The watch of this pair, or else a free one, or NULL. */
static struct watch *find(uint64_t set, uint64_t slot)
{
    struct watch *unused = NULL;

    for (struct watch *watch = watches; watch < watches + watch_count; watch++) {
        if (!watch->in_use)
            unused = watch;
        else if (watch->set == set && watch->slot == slot)
            return watch;
    }
    if (!unused && watch_count < WATCHES) {
        unused = &watches[watch_count++];
        unused->in_use = false;
    }
    return unused;
}

static long control(struct file *set, uint32_t operation, struct file *file, uint64_t address)
{
    struct event event = {0};

    if (!set || !file)
        return -EBADF;
    if (file->builtin)
        return -EPERM;
    if (set->builtin || set == file || operation < WATCH_ADD || operation > WATCH_MODIFY)
        return -EINVAL;
    if (operation != WATCH_DELETE && user_read(&event, address, sizeof(event)) < 0)
        return -EFAULT;

    struct watch *watch = find(file_slot(set), file_slot(file));
    bool exists = watch && watch->in_use;

    if (exists == (operation == WATCH_ADD))
        return exists ? -EEXIST : -ENOENT;
    if (!watch)
        return -ENOSPC;

    long result = host_call(HOST_EPOLL_CONTROL, 0, file_slot(set), operation, file_slot(file),
                            event.events | (uint64_t)(watch - watches) << 32);

    if (result < 0)
        return result;
    *watch = (struct watch){
        event.data, event.events, file_slot(set), file_slot(file), operation != WATCH_DELETE, true};
    set->is_watched = true;
    file->is_watched = true;
    return 0;
}

static struct event take_notice(uint64_t set, size_t index, uint64_t seen[WATCHES / 64])
{
    struct epoll_notice notice;

    host_copy_in(&notice, host->data + index * sizeof(notice), sizeof(notice));
    host_require(notice.token < watch_count);

    struct watch *watch = &watches[notice.token];
    uint32_t possible = (watch->events & EVENT_BITS) | POLLERR | POLLHUP;
    uint64_t bit = 1UL << notice.token % 64;

    host_require(watch->in_use && watch->is_armed && watch->set == set && notice.events != 0 &&
                 !(notice.events & ~possible) && !(seen[notice.token / 64] & bit));
    seen[notice.token / 64] |= bit;
    watch->is_armed = !(watch->events & EVENT_ONE_SHOT);
    return (struct event){.events = notice.events, .data = watch->data};
}

static long wait(const uint64_t *a, long deadline)
{
    const struct file *set = file_of((int)a[0]);
    size_t most = smaller((uint32_t)a[2], WATCHES);
    uint64_t seen[WATCHES / 64] = {0};

    if (!set || set->builtin || (int)a[2] <= 0)
        return set ? -EINVAL : -EBADF;

    long count = deadline < 0 ? deadline : signals_block_for_call(a[4], a[5]);

    if (count == 0)
        count = poll_host(HOST_EPOLL_WAIT, most, file_slot(set), most, deadline);
    for (long i = 0; i < count; i++) {
        struct event event = take_notice(file_slot(set), i, seen);

        if (user_write(a[1] + i * sizeof(event), &event, sizeof(event)) < 0)
            return -EFAULT;
    }
    return count;
}

static long deadline_after(int milliseconds)
{
    if (milliseconds <= 0)
        return milliseconds < 0 ? NO_DEADLINE : 0;
    return clock_now() + milliseconds * (NANOSECONDS / 1000);
}

long epoll_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_epoll_create1:
        return (uint32_t)a[0] & ~O_CLOEXEC ? -EINVAL
                                           : file_create(HOST_EPOLL_CREATE, 0, 0, 0, a[0]);
    case __NR_epoll_ctl:
        return control(file_of((int)a[0]), a[1], file_of((int)a[2]), a[3]);
    case __NR_epoll_pwait:
        return wait(a, deadline_after((int)a[3]));
    case __NR_epoll_pwait2:
        return wait(a, clock_deadline(a[3]));
    default:
        return NOT_SERVED;
    }
}
