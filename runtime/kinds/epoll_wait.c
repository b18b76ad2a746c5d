/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding the watches of a set that are ready. */
#include "runtime/files/poll.h"
#include "runtime/kinds/epoll_parts.h"

static long report(struct watch *watch, uint32_t events, uint64_t address)
{
    long result = user_write(address, &(struct epoll_report){events, 0, watch->wish.data},
                             sizeof(watch->wish));

    if (result == 0 && (watch->wish.events & ONE_SHOT))
        watch->wish.events &= ONE_SHOT | ON_EDGE;
    return result;
}

static unsigned readiness(const struct watch *watch)
{
    return watch->file->operations->poll(watch->file) & watch->wish.events;
}

static long collect_own(struct epoll *set, uint64_t address, size_t most)
{
    const struct link *last = set->stirred.last;
    size_t count = 0;

    for (bool is_last = !last; !is_last && count < most;) {
        struct watch *watch = LIST_FIRST(&set->stirred, struct watch, link);
        unsigned events = readiness(watch);

        if (events && report(watch, events, address + count * sizeof(watch->wish)) < 0)
            return io_result(count, -EFAULT);
        count += events != 0;
        is_last = &watch->link == last;
        set_stirred(watch, events && !(watch->wish.events & (ONE_SHOT | ON_EDGE)));
    }
    return (long)count;
}

/* Gives as wait_in_host does. */
static long collect_hosts(struct epoll *set, uint64_t address, size_t most, long deadline, long now)
{
    long given = wait_in_host(HOST_EPOLL_WAIT, smaller(most, NOTICES_MAX), handle_slot(set->handle),
                              deadline, now);
    size_t count = 0;

    for (long i = 0; i < given; i++) {
        const struct host_event *shared = (struct host_event *)host->data + i;
        struct host_event event = {read_once(shared->events), read_once(shared->token)};
        /* Another thread may have removed the watch meanwhile. */
        struct watch *watch =
            CONTAINER(tree_find(&set->watches, event.token), struct watch, branch);
        uint32_t events = watch ? event.events & watch->wish.events : 0;

        host_require(event.token - 1 < set->last_token && event.events &&
                     event.events <= UINT16_MAX &&
                     (!watch || (watch->handle && !(event.events & ~watch->ever_wanted))));
        if (events && report(watch, events, address + count++ * sizeof(watch->wish)) < 0)
            return -EFAULT;
    }
    return given <= 0 ? given : count > 0 ? (long)count : reason_not_to_wait(deadline);
}

long epoll_wait_for(struct file *file, uint64_t address, size_t most, long span)
{
    struct waiter waiter SCOPED(waiter_remove) = {0};
    struct epoll *set = file->data;
    bool is_timed = span != 0 && span != FOREVER;
    long now = is_timed ? clock_now() : CLOCK_UNREAD;
    long deadline = is_timed ? now + span : span;
    long result = 0;

    if (file->operations != &epoll_operations)
        return -EINVAL;
    waiter_add(&waiter, &set->queue, READABLE);
    for (; result == 0; now = CLOCK_UNREAD) {
        current->is_woken = false;

        /* After the enclave's own files have filled the buffer, the host's go first once. */
        bool skips_own = set->is_hosts_turn && set->host_watches > 0;
        long own = skips_own ? 0 : collect_own(set, address, most);

        set->is_hosts_turn = own == (long)most;
        if (own < 0 || set->is_hosts_turn)
            return own;
        if (set->host_watches > 0)
            result = collect_hosts(set, address + own * sizeof(struct epoll_report), most - own,
                                   own || skips_own ? 0 : deadline, now);
        else if (!own)
            result = wait_until(deadline);
        if (own || skips_own)
            result = own + (result > 0 ? result : 0);
    }
    return result == -ETIMEDOUT ? 0 : result;
}

unsigned epoll_poll(struct file *file)
{
    struct epoll *set = file->data;

    LIST_EACH (watch, &set->stirred, struct watch, link) {
        if (readiness(watch))
            return READABLE;
        set_stirred(watch, false);
    }
    return set->host_watches > 0 && poll_handle_is_readable(set->handle) ? READABLE : 0;
}
