/* SPDX-License-Identifier: BSD-2-Clause */
/* Sets, and their watches. */
#include "runtime/kinds/epoll_parts.h"
#include "runtime/memory/heap.h"

#define EXCLUSIVE (1U << 28)
#define UNASKED   (POLLERR | POLLHUP)
#define DEPTH_MAX 4

#define WATCH_EACH(watch, set) TREE_EACH (watch, &(set)->watches, 0, struct watch, branch)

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
    waiter_add(&watch->waiter, file_queue(watch->file), wish->events);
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

const struct file_operations epoll_operations = {.poll = epoll_poll, .close = close_set};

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
