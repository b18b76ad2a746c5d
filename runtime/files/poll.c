/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/poll.h"

#define UNASKED (POLLERR | POLLHUP)

static void give_entry(size_t index, const struct handle *handle, unsigned wanted)
{
    ((struct poll_entry *)host->data)[index] =
        (struct poll_entry){(int32_t)handle_slot(handle), wanted, 0};
}

static unsigned take_ready(size_t index, unsigned wanted)
{
    unsigned ready = read_once(((struct poll_entry *)host->data)[index].ready);

    host_require(!(ready & ~(wanted | UNASKED)));
    return ready;
}

long poll_host_file(struct file *file, unsigned events, long deadline)
{
    struct waiter waiter SCOPED(waiter_remove) = {0};

    current->is_woken = false;
    waiter_add(&waiter, file->queue, events);
    give_entry(0, file->handle, events);
    return wait_in_host(HOST_POLL, 1, 0, deadline, CLOCK_UNREAD);
}

bool poll_handle_is_readable(const struct handle *handle)
{
    give_entry(0, handle, POLLIN);
    return host_call(HOST_POLL, 1, WATCH, 1) > 0;
}

static bool is_hosts(const struct poll_item *item)
{
    return item->file && item->file->is_polled_by_host && !item->is_spent;
}

static long poll_own(struct poll_item *items, size_t count)
{
    long ready = 0;

    for (struct poll_item *item = items; item < items + count; item++) {
        struct file *file = item->file;

        if (!file || file->is_polled_by_host)
            continue;
        item->ready =
            (file->operations->poll ? file->operations->poll(file) : READABLE | WRITABLE) &
            (item->wanted | (item->is_strict ? 0 : UNASKED));
        ready += item->ready != 0;
    }
    return ready;
}

/* Gives as wait_in_host does. */
static long poll_hosts(struct poll_item *items, size_t count, long deadline)
{
    size_t host_count = 0;
    long found = 0;

    for (size_t i = 0; i < count; i++)
        if (is_hosts(&items[i]))
            give_entry(host_count++, items[i].file->handle, items[i].wanted);

    long result = wait_in_host(HOST_POLL, host_count, 0, deadline, CLOCK_UNREAD);

    if (result <= 0)
        return result;
    for (size_t i = 0, next = 0; i < count; i++) {
        if (is_hosts(&items[i])) {
            items[i].ready = take_ready(next++, items[i].wanted);
            found += items[i].ready != 0;
        }
    }
    host_require(found == result);
    for (struct poll_item *item = items; item < items + count; item++) {
        if (is_hosts(item) && item->is_strict && item->ready && !(item->ready & item->wanted)) {
            item->is_spent = true;
            result--;
        }
    }
    return result;
}

long poll_files(struct poll_item *items, size_t count, long deadline)
{
    size_t host_count = 0;
    long result = 0;

    for (size_t i = 0; i < count; i++)
        host_count += is_hosts(&items[i]);
    if (host_count > POLL_MAX)
        return -EINVAL;
    for (size_t i = 0; i < count && deadline; i++)
        if (items[i].file && items[i].file->queue)
            waiter_add(&items[i].waiter, file_queue(items[i].file), items[i].wanted);
    while (result == 0) {
        current->is_woken = false;

        long own = poll_own(items, count);

        if (host_count > 0)
            result = poll_hosts(items, count, own ? 0 : deadline);
        else if (!own)
            result = wait_until(deadline);
        if (own)
            result = own + (result > 0 ? result : 0);
    }
    for (size_t i = 0; i < count; i++)
        waiter_remove(&items[i].waiter);
    return result == -ETIMEDOUT ? 0 : result;
}
