/* SPDX-License-Identifier: BSD-2-Clause */
/* poll, select, epoll, and the files that exist to be waited for. */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/poll.h"
#include "runtime/kinds/epoll.h"
#include "runtime/kinds/events.h"
#include "runtime/memory/heap.h"

#define CREATION_FLAGS  (O_NONBLOCK | O_CLOEXEC)
#define EVENT_SEMAPHORE 1
#define SETS            3

/* Unless a signal has ended the wait, none that the wait's mask let through is to be taken. */
static long end_wait(long result)
{
    if (result != -EINTR && current->has_wait_mask) {
        current->has_wait_mask = false;
        signals_set_blocked(current->blocked_before_wait);
    }
    return result;
}

static long wait_for_items(struct poll_item *items, size_t count, uint64_t timeout, uint64_t mask,
                           size_t mask_size)
{
    long deadline = user_read_deadline(timeout);
    long result = deadline < 0 ? deadline : signals_block_for_wait(mask, mask_size);

    if (result < 0)
        return result;
    result = end_wait(poll_files(items, count, deadline));
    if (timeout && deadline) {
        long now = clock_now();

        user_write_time(timeout, deadline > now ? deadline - now : 0, 1);
    }
    return result;
}

static void release_items(struct poll_item *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        file_release_at(&items[i].file);
    heap_give(items);
}

static long poll(uint64_t address, uint32_t count, const uint64_t *a)
{
    if (count > soft_limit(RLIMIT_NOFILE))
        return -EINVAL;

    struct poll_item *items = heap_take(count * (sizeof(*items) + sizeof(struct poll_entry)));

    if (!items)
        return -ENOMEM;

    struct poll_entry *entries = (void *)(items + count);
    long result = user_read(entries, address, count * sizeof(*entries));
    long invalid = 0;

    for (size_t i = 0; i < count && result == 0; i++) {
        items[i].file = descriptor_get(entries[i].file);
        items[i].wanted = entries[i].wanted;
        items[i].ready = entries[i].file >= 0 && !items[i].file ? POLLNVAL : 0;
        invalid += items[i].ready != 0;
    }
    if (result == 0)
        result =
            invalid ? poll_files(items, count, 0) : wait_for_items(items, count, a[2], a[3], a[4]);
    if (invalid)
        result = invalid + (result > 0 ? result : 0);
    for (size_t i = 0; i < count; i++)
        entries[i].ready = items[i].ready;
    if ((result >= 0 || result == -EINTR) &&
        user_write(address, entries, count * sizeof(*entries)) < 0)
        result = -EFAULT;
    release_items(items, count);
    return result;
}
SERVE(ppoll, "xdxx", poll(a[0], a[1], a));

static const uint16_t set_events[SETS] = {READABLE | POLLRDBAND | POLLHUP | POLLERR,
                                          WRITABLE | POLLWRBAND | POLLERR, POLLPRI};

static unsigned events_in(const uint8_t *sets, size_t size, size_t number)
{
    unsigned events = 0;

    for (size_t set = 0; set < SETS; set++)
        events |= sets[set * size + number / 8] >> number % 8 & 1 ? set_events[set] : 0;
    return events;
}

/* Leaves in the sets what is ready. */
static long select_in(uint8_t *sets, size_t size, size_t limit, uint64_t timeout,
                      const struct span *mask)
{
    size_t count = 0;

    for (size_t number = 0; number < limit; number++)
        count += events_in(sets, size, number) != 0;

    struct poll_item *items = heap_take(count * sizeof(*items));
    struct poll_item *next = items;
    long result = items ? 0 : -ENOMEM;

    for (size_t number = 0; number < limit && result == 0; number++) {
        unsigned events = events_in(sets, size, number);

        if (events)
            *next++ = (struct poll_item){
                .file = descriptor_get((int)number), .wanted = events, .is_strict = true};
        result = events && !next[-1].file ? -EBADF : 0;
    }
    if (result == 0)
        result = wait_for_items(items, count, timeout, mask->base, mask->size);
    result = result < 0 ? result : 0;
    next = items;
    for (size_t number = 0; number < 8 * size && result >= 0; number++) {
        unsigned ready = number < limit && events_in(sets, size, number) ? next++->ready : 0;

        for (size_t set = 0; set < SETS; set++) {
            if (!(ready & set_events[set]))
                sets[set * size + number / 8] &= ~(1 << number % 8);
            result += sets[set * size + number / 8] >> number % 8 & 1;
        }
    }
    release_items(items, items ? count : 0);
    return result;
}

static long select(int limit, const uint64_t addresses[SETS], uint64_t timeout,
                   uint64_t mask_address)
{
    struct span mask = {0};
    size_t count = smaller(limit, larger(current->process->descriptors->capacity, 1024));
    size_t size = (count + 63) / 64 * sizeof(uint64_t);
    uint8_t *sets SCOPED(heap_give_at) = heap_take(SETS * size);
    long result = limit < 0 ? -EINVAL
                  : !sets   ? -ENOMEM
                            : user_read_optional(&mask, mask_address, sizeof(mask));

    for (size_t set = 0; set < SETS && result == 0; set++)
        result = user_read_optional(sets + set * size, addresses[set], size);
    if (result == 0)
        result = select_in(sets, size, count, timeout, &mask);
    for (size_t set = 0; set < SETS && result >= 0; set++)
        if (user_write_optional(addresses[set], sets + set * size, size) < 0)
            return -EFAULT;
    return result;
}
SERVE(pselect6, "dxxxxx", select((int)a[0], &a[1], a[4], a[5]));

SERVE(epoll_create1, "x",
      (uint32_t)a[0] & ~O_CLOEXEC ? -EINVAL : descriptor_add(epoll_new(), 0, a[0] & O_CLOEXEC));

static long change_set(int set_number, int change, int number, uint64_t address)
{
    struct epoll_report wish = {0};
    HELD_FILE(set, descriptor_get(set_number));
    HELD_FILE(file, descriptor_get(number));

    if (change != EPOLL_DELETE && user_read(&wish, address, sizeof(wish)) < 0)
        return -EFAULT;
    return set && file ? epoll_change(set, change, file, number, &wish) : -EBADF;
}
SERVE(epoll_ctl, "dddx", change_set((int)a[0], (int)a[1], (int)a[2], a[3]));

static long wait_for_set(const uint64_t *a, long span)
{
    HELD_FILE(set, descriptor_get((int)a[0]));
    int most = (int)a[2];
    long result = span < 0    ? span
                  : most <= 0 ? -EINVAL
                  : !set      ? -EBADF
                              : signals_block_for_wait(a[4], a[5]);

    return result < 0 ? result : end_wait(epoll_wait_for(set, a[1], most, span));
}
SERVE(epoll_pwait, "dxddx", wait_for_set(a, (int)a[3] < 0 ? FOREVER : (int)a[3] * MILLISECOND));
SERVE(epoll_pwait2, "dxdxx", wait_for_set(a, a[3] ? user_read_time(a[3], 1) : FOREVER));

static long make_event_file(uint32_t count, unsigned flags)
{
    if (flags & ~(CREATION_FLAGS | EVENT_SEMAPHORE))
        return -EINVAL;
    return descriptor_add(event_file_new(count, flags & EVENT_SEMAPHORE, flags & O_NONBLOCK), 0,
                          flags & O_CLOEXEC);
}
SERVE(eventfd2, "dx", make_event_file(a[0], a[1]));

static long make_signal_file(int number, uint64_t address, size_t size, unsigned flags)
{
    uint64_t mask;

    if (size != sizeof(mask) || (flags & ~CREATION_FLAGS))
        return -EINVAL;
    if (user_read(&mask, address, size) < 0)
        return -EFAULT;
    if (number == -1 && (number = (int)descriptor_add(signal_file_new(flags & O_NONBLOCK), 0,
                                                      flags & O_CLOEXEC)) < 0)
        return number;
    return !descriptor_peek(number)                              ? -EBADF
           : signal_file_set_mask(descriptor_peek(number), mask) ? number
                                                                 : -EINVAL;
}
SERVE(signalfd4, "dxdx", make_signal_file((int)a[0], a[1], a[2], a[3]));
