/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/epoll.h"

#include "runtime/files/poll.h"
#include "runtime/memory/heap.h"

#define EXCLUSIVE (1U << 28)
#define ONE_SHOT  (1U << 30)
#define ON_EDGE   (1U << 31)
#define UNASKED   (POLLERR | POLLHUP)
#define DEPTH_MAX 4

struct epoll {
    struct file *file;
    struct wait_queue queue;
    struct tree watches;
    struct list stirred; /* watches of the enclave's own files that may be ready */
    uint64_t last_token;
    struct handle *handle;
    struct waiter relay;
    size_t host_watches;
    bool is_hosts_turn;
};

struct watch {
    struct file_watch of_file;
    struct branch branch; /* its key is a token that is never used again */
    struct epoll *set;
    struct file *file;
    int descriptor;
    struct epoll_report wish;
    uint32_t ever_wanted;  /* the host may still report for an earlier wish */
    struct handle *handle; /* as the host knows the file, if it is the host's */
    struct waiter waiter;
    struct link link;
    bool is_stirred;
};

#define WATCH_EACH(watch, set) TREE_EACH (watch, &(set)->watches, 0, struct watch, branch)

static const struct file_operations epoll_operations;

static void set_stirred(struct watch *watch, bool is_stirred)
{
    if (watch->is_stirred)
        list_remove(&watch->set->stirred, &watch->link);
    if (is_stirred)
        list_append(&watch->set->stirred, &watch->link);
    watch->is_stirred = is_stirred;
}

static void stir(struct waiter *waiter)
{
    struct watch *watch = CONTAINER(waiter, struct watch, waiter);

    if (!watch->is_stirred)
        set_stirred(watch, true);
    wait_queue_wake(&watch->set->queue, READABLE);
}

static void relay(struct waiter *waiter)
{
    wait_queue_wake(&CONTAINER(waiter, struct epoll, relay)->queue, READABLE);
}

static long tell_host(const struct watch *watch, int change, uint32_t events)
{
    return host_call(HOST_EPOLL_CONTROL, 0, handle_slot(watch->set->handle), change,
                     handle_slot(watch->handle), events, watch->branch.key);
}

static void forget(struct file_watch *of_file)
{
    struct watch *watch = CONTAINER(of_file, struct watch, of_file);
    const struct handle *handle = watch->handle;

    /* Closing the host's only descriptor ends the watch there. */
    if (handle && (watch->file->holders > 0 || handle->is_inherited ||
                   handle != watch->file->handle || file_node(watch->file)->lock_handle))
        tell_host(watch, EPOLL_DELETE, 0);
    watch->set->host_watches -= handle != NULL;
    handle_release(watch->handle);
    set_stirred(watch, false);
    waiter_remove(&watch->waiter);
    list_remove(&watch->file->watches, &of_file->link);
    tree_remove(&watch->set->watches, &watch->branch);
    heap_give(watch);
}

static long add_on_host(struct watch *watch, uint32_t events, bool is_second)
{
    struct epoll *set = watch->set;
    long result = 0;

    if (!set->handle) {
        set->handle = handle_new();
        result = set->handle ? handle_settle(&set->handle, host_call(HOST_EPOLL_CREATE, 0,
                                                                     handle_slot(set->handle)))
                             : -ENOMEM;
        if (result < 0)
            return -ENOMEM;
        set->relay.notify = relay;
        waiter_add(&set->relay, &set->handle->listener.queue, ANY_EVENT);
    }
    if (is_second && handle_copy(&watch->handle, watch->file->handle, false) < 0)
        return -ENOMEM;
    if (!is_second) {
        watch->handle = watch->file->handle;
        watch->handle->holders++;
    }
    /* Those who wait already must turn to the host. */
    if (set->host_watches++ == 0)
        wait_queue_wake(&set->queue, READABLE);
    return tell_host(watch, EPOLL_ADD, events);
}

static void set_wish(struct watch *watch, const struct epoll_report *wish)
{
    watch->wish = (struct epoll_report){wish->events | UNASKED, 0, wish->data};
    watch->ever_wanted |= watch->wish.events;
    if (watch->handle)
        return;
    waiter_remove(&watch->waiter);
    watch->waiter.notify = stir;
    waiter_add(&watch->waiter, watch->file->queue, wish->events);
    stir(&watch->waiter);
}

/* The length of the longest chain of sets below a file; more than DEPTH_MAX if it meets `top`. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static unsigned depth_below(const struct file *file, const struct epoll *top, unsigned depth)
{
    unsigned deepest = depth + 1;

    if (file->operations != &epoll_operations)
        return depth;
    if (file->data == top || depth > DEPTH_MAX)
        return DEPTH_MAX + 1;
    WATCH_EACH (watch, (struct epoll *)file->data)
        deepest = larger(deepest, depth_below(watch->file, top, depth + 1));
    return deepest;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static unsigned depth_above(const struct file *file)
{
    unsigned deepest = 0;

    LIST_EACH (watch, &file->watches, struct watch, of_file.link)
        deepest = larger(deepest, 1 + depth_above(watch->set->file));
    return deepest;
}

static long add(struct file *set_file, struct file *file, int descriptor,
                const struct epoll_report *wish, bool is_second)
{
    struct epoll *set = set_file->data;

    if (depth_below(file, set, depth_above(set_file)) > DEPTH_MAX)
        return -ELOOP;

    struct watch *watch = heap_take(sizeof(*watch));

    if (!watch)
        return -ENOMEM;
    watch->of_file.forget = forget;
    watch->set = set;
    watch->file = file;
    watch->descriptor = descriptor;
    list_append(&file->watches, &watch->of_file.link);
    tree_insert(&set->watches, &watch->branch, ++set->last_token);

    long result = file->is_polled_by_host ? add_on_host(watch, wish->events, is_second) : 0;

    if (result < 0)
        forget(&watch->of_file);
    else
        set_wish(watch, wish);
    return result;
}

long epoll_change(struct file *set, int change, struct file *file, int descriptor,
                  const struct epoll_report *wish)
{
    struct watch *found = NULL;
    bool is_second = false;

    if (!file->queue)
        return -EPERM;
    if (set->operations != &epoll_operations || set == file || change < EPOLL_ADD ||
        change > EPOLL_MODIFY ||
        ((wish->events & EXCLUSIVE) && (change == EPOLL_MODIFY || (wish->events & ONE_SHOT))))
        return -EINVAL;
    LIST_EACH (watch, &file->watches, struct watch, of_file.link) {
        is_second |= watch->set == set->data;
        found = watch->set == set->data && watch->descriptor == descriptor ? watch : found;
    }
    if (change == EPOLL_ADD)
        return found ? -EEXIST : add(set, file, descriptor, wish, is_second);
    if (!found)
        return -ENOENT;
    if (change == EPOLL_DELETE) {
        forget(&found->of_file);
        return 0;
    }

    long result = found->wish.events & EXCLUSIVE ? -EINVAL
                  : found->handle                ? tell_host(found, change, wish->events)
                                                 : 0;

    if (result == 0)
        set_wish(found, wish);
    return result;
}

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
static long collect_hosts(struct epoll *set, uint64_t address, size_t most, long deadline)
{
    long given = wait_in_host(HOST_EPOLL_WAIT, smaller(most, NOTICES_MAX), handle_slot(set->handle),
                              deadline);
    size_t count = 0;

    for (long i = 0; i < given; i++) {
        struct host_event event;

        host_copy_in(&event, (struct host_event *)host->data + i, sizeof(event));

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

long epoll_wait_for(struct file *file, uint64_t address, size_t most, long deadline)
{
    struct waiter waiter SCOPED(waiter_remove) = {0};
    struct epoll *set = file->data;
    long result = 0;

    if (file->operations != &epoll_operations)
        return -EINVAL;
    waiter_add(&waiter, &set->queue, READABLE);
    while (result == 0) {
        current->is_woken = false;

        /* After the enclave's own files have filled the buffer, the host's go first once. */
        bool skips_own = set->is_hosts_turn && set->host_watches > 0;
        long own = skips_own ? 0 : collect_own(set, address, most);

        set->is_hosts_turn = own == (long)most;
        if (own < 0 || set->is_hosts_turn)
            return own;
        if (set->host_watches > 0)
            result = collect_hosts(set, address + own * sizeof(struct epoll_report), most - own,
                                   own || skips_own ? 0 : deadline);
        else if (!own)
            result = wait_until(deadline);
        if (own || skips_own)
            result = own + (result > 0 ? result : 0);
    }
    return result == -ETIMEDOUT ? 0 : result;
}

static unsigned poll_set(struct file *file)
{
    struct epoll *set = file->data;

    LIST_EACH (watch, &set->stirred, struct watch, link) {
        if (readiness(watch))
            return READABLE;
        set_stirred(watch, false);
    }
    return set->host_watches > 0 && poll_handle_is_readable(set->handle) ? READABLE : 0;
}

static void close_set(struct file *file)
{
    struct epoll *set = file->data;

    if (!set)
        return;
    WATCH_EACH (watch, set)
        forget(&watch->of_file);
    waiter_remove(&set->relay);
    handle_release(set->handle);
    heap_give(set);
}

static const struct file_operations epoll_operations = {.poll = poll_set, .close = close_set};

struct file *epoll_new(void)
{
    struct file *file =
        file_new_anonymous(&epoll_operations, "anon_inode:[eventpoll]", 0600, O_RDWR);
    struct epoll *set = file ? heap_take(sizeof(*set)) : NULL;

    if (!set) {
        file_release(file);
        return NULL;
    }
    set->file = file;
    file->data = set;
    file->queue = &set->queue;
    return file;
}
