/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/events.h"

#include <linux/signalfd.h>

#include "runtime/memory/heap.h"

#define COUNT_MAX (UINT64_MAX - 1)

struct events {
    struct wait_queue queue;
    uint64_t count; /* or the mask of signals */
    bool is_semaphore;
    struct alarm alarm;
    /* Passes on the changes of a process. */
    struct waiter relay;
    struct process *process;
};

static void relay(struct waiter *waiter)
{
    wait_queue_wake(&CONTAINER(waiter, struct events, relay)->queue, READABLE);
}

void event_files_forget(struct process *process)
{
    LIST_EACH (waiter, &process->changes.waiters, struct waiter, link) {
        waiter_remove(waiter);
        if (waiter->notify == relay) {
            CONTAINER(waiter, struct events, relay)->process = NULL;
            relay(waiter);
        }
    }
}

static void close_events(struct file *file)
{
    struct events *events = file->data;

    if (!events)
        return;
    timer_set(&events->alarm.timer, FOREVER);
    waiter_remove(&events->relay);
    heap_give(events);
}

static struct file *file_of_kind(const struct file_operations *operations, const char *name,
                                 unsigned flags)
{
    struct file *file = file_new_anonymous(operations, name, 0600, flags | O_RDWR);
    struct events *events = file ? heap_take(sizeof(*events)) : NULL;

    if (!events) {
        file_release(file);
        return NULL;
    }
    file->data = events;
    file->queue = &events->queue;
    return file;
}

static long read_count(struct file *file, struct io *io)
{
    struct events *events = file->data;
    uint64_t taken = events->is_semaphore ? 1 : events->count;

    if (io->left < sizeof(taken) || events->count == 0)
        return io->left < sizeof(taken) ? -EINVAL : -EAGAIN;
    if (io_give(io, &taken, sizeof(taken)) < sizeof(taken))
        return -EFAULT;
    events->count -= taken;
    wait_queue_wake(&events->queue, WRITABLE);
    return sizeof(taken);
}

static long write_count(struct file *file, struct io *io)
{
    struct events *events = file->data;
    struct io rest = *io;
    uint64_t added;

    if (io->left != sizeof(added) || io_take(&rest, &added, sizeof(added)) < sizeof(added))
        return io->left != sizeof(added) ? -EINVAL : -EFAULT;
    if (added > COUNT_MAX - events->count)
        return added > COUNT_MAX ? -EINVAL : -EAGAIN;
    *io = rest;
    events->count += added;
    wait_queue_wake(&events->queue, READABLE);
    return sizeof(added);
}

static unsigned poll_count(struct file *file)
{
    const struct events *events = file->data;

    return (events->count > 0 ? READABLE : 0) |
           (file->operations->write && events->count < COUNT_MAX ? WRITABLE : 0);
}

static const struct file_operations event_operations = {
    .read = read_count, .write = write_count, .poll = poll_count, .close = close_events};

struct file *event_file_new(uint64_t count, bool is_semaphore, unsigned flags)
{
    struct file *file = file_of_kind(&event_operations, "anon_inode:[eventfd]", flags);

    if (file)
        *(struct events *)file->data =
            (struct events){.count = count, .is_semaphore = is_semaphore};
    return file;
}

static const struct file_operations timer_operations = {
    .read = read_count, .poll = poll_count, .close = close_events};

static void count_expiries(struct alarm *alarm, uint64_t count)
{
    struct events *events = CONTAINER(alarm, struct events, alarm);

    events->count += count;
    wait_queue_wake(&events->queue, READABLE);
}

struct file *timer_file_new(int clock, unsigned flags)
{
    struct file *file = file_of_kind(&timer_operations, "anon_inode:[timerfd]", flags);

    if (file)
        ((struct events *)file->data)->alarm =
            (struct alarm){.clock = clock, .ring = count_expiries};
    return file;
}

struct alarm *timer_file_alarm(const struct file *file, bool resets)
{
    struct events *events = file->data;

    if (file->operations != &timer_operations)
        return NULL;
    if (resets)
        events->count = 0;
    return &events->alarm;
}

static unsigned poll_signals(struct file *file)
{
    return signals_pending() & ((struct events *)file->data)->count ? READABLE : 0;
}

static long read_signals(struct file *file, struct io *io)
{
    const struct events *events = file->data;
    struct signalfd_siginfo record;
    struct signal_details details;
    size_t done = 0;

    if (io->left < sizeof(record) || !poll_signals(file))
        return io->left < sizeof(record) ? -EINVAL : -EAGAIN;
    while (io_writable(io, sizeof(record)) == sizeof(record) &&
           signal_take(events->count, &details)) {
        bool is_of_timer = details.code == SI_TIMER;
        bool is_of_child = details.signal == SIGCHLD && details.code > 0;

        record = (struct signalfd_siginfo){
            .ssi_signo = details.signal,
            .ssi_code = details.code,
            .ssi_pid = is_of_timer ? 0 : details.sender.process,
            .ssi_uid = is_of_timer ? 0 : details.sender.user,
            .ssi_tid = is_of_timer ? details.timer : 0,
            .ssi_overrun = is_of_timer ? details.overruns : 0,
            .ssi_status = is_of_child ? (int)details.value : 0,
            .ssi_int = is_of_child ? 0 : (int)details.value,
            .ssi_ptr = is_of_child ? 0 : details.value,
            .ssi_utime = is_of_child ? details.times[0] : 0,
        };
        done += io_give(io, &record, sizeof(record));
    }
    return io_result(done, -EFAULT);
}

static const struct file_operations signal_operations = {
    .is_per_process = true, .read = read_signals, .poll = poll_signals, .close = close_events};

struct file *signal_file_new(unsigned flags)
{
    return file_of_kind(&signal_operations, "anon_inode:[signalfd]", flags);
}

bool signal_file_set_mask(struct file *file, uint64_t mask)
{
    if (file->operations != &signal_operations)
        return false;
    ((struct events *)file->data)->count = mask & ~UNBLOCKABLE;
    wait_queue_wake(file_queue(file), READABLE);
    return true;
}

static unsigned poll_process(struct file *file)
{
    const struct process *process = ((struct events *)file->data)->process;

    return !process ? READABLE | POLLHUP : process->is_zombie ? READABLE : 0;
}

static const struct file_operations process_operations = {.poll = poll_process,
                                                          .close = close_events};

struct file *process_file_new(struct process *process, unsigned flags)
{
    struct file *file = file_of_kind(&process_operations, "anon_inode:[pidfd]", flags);

    if (!file)
        return NULL;

    struct events *events = file->data;

    *events = (struct events){.relay.notify = relay, .process = process};
    waiter_add(&events->relay, &process->changes, ANY_EVENT);
    return file;
}

long process_file_id(const struct file *file)
{
    if (!file || file->operations != &process_operations)
        return -EBADF;

    const struct process *process = ((struct events *)file->data)->process;

    return process ? process_id(process) : -ESRCH;
}
