/* SPDX-License-Identifier: BSD-2-Clause */
/* poll and select. */
#include <asm-generic/poll.h>

#include "runtime/clock.h"
#include "runtime/files/calls.h"
#include "runtime/files/table.h"
#include "runtime/files/wait.h"
#include "runtime/memory/user.h"
#include "runtime/signals.h"

#define SET_WORDS    (SLOTS / 64)
#define ALWAYS_READY (POLLIN | POLLOUT | POLLRDNORM | POLLWRNORM)
#define UNASKED      (POLLERR | POLLHUP | POLLNVAL)

/* For select's three sets: what to ask for, and what counts as ready. */
static const uint16_t asked[] = {POLLIN, POLLOUT, POLLPRI};
static const uint16_t counted[] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};

static struct poll_entry entries[SLOTS];

long poll_host(enum operation operation, uint64_t most, uint64_t first, uint64_t second,
               long deadline)
{
    bool interrupted = signals_are_ready();
    long result = host_call(operation, most, first, second, interrupted ? 0 : deadline);

    if (result != 0 || interrupted)
        return result != 0 ? result : -EINTR;
    host_require(deadline != NO_DEADLINE);
    clock_reach(deadline);
    return 0;
}

long poll_sleep(long deadline)
{
    long result = poll_host(HOST_POLL, 0, 0, 0, deadline);

    host_require(result == 0 || result == -EINTR);
    return result;
}

/* Answers what needs no host, and gives how many of those are ready. */
static long send_entries(size_t count)
{
    struct poll_entry *sent = (void *)host->data;
    long ready = 0;

    for (size_t i = 0; i < count; i++) {
        struct poll_entry *entry = &entries[i];
        const struct file *file = file_of(entry->file);
        bool hosted = file && !file->builtin;

        if (hosted || entry->file < 0)
            entry->ready = 0;
        else
            entry->ready = file ? entry->wanted & ALWAYS_READY : POLLNVAL;
        ready += entry->ready != 0;
        sent[i] = (struct poll_entry){hosted ? (int32_t)file_slot(file) : -1, entry->wanted, 0};
    }
    return ready;
}

static long wait_for_entries(size_t count, long deadline)
{
    const volatile struct poll_entry *replies = (void *)host->data;
    long ready = send_entries(count);
    long claimed = poll_host(HOST_POLL, count, count, 0, ready ? 0 : deadline);

    if (claimed <= 0)
        return ready ? ready : claimed;
    ready += claimed;
    for (size_t i = 0; i < count; i++) {
        uint16_t events = replies[i].ready;

        if (events) {
            const struct file *file = file_of(entries[i].file);

            host_require(file && !file->builtin && !(events & ~(entries[i].wanted | UNASKED)));
            entries[i].ready = events;
            claimed--;
        }
    }
    host_require(claimed == 0);
    return ready;
}

static long wait(size_t count, uint64_t timeout, uint64_t signals, uint64_t signals_size)
{
    long deadline = clock_deadline(timeout);
    long result = deadline < 0 ? deadline : signals_block_for_call(signals, signals_size);

    if (result < 0)
        return result;
    result = wait_for_entries(count, deadline);
    clock_write_remaining(timeout, deadline);
    return result;
}

static long poll(const uint64_t *a)
{
    uint32_t count = a[1];
    long result = count > SLOTS ? -EINVAL : user_read(entries, a[0], count * sizeof(entries[0]));

    if (result == 0)
        result = wait(count, a[2], a[3], a[4]);
    return result >= 0 && user_write(a[0], entries, count * sizeof(entries[0])) < 0 ? -EFAULT
                                                                                    : result;
}

static long entries_from_sets(uint64_t sets[3][SET_WORDS], int limit)
{
    long count = 0;

    for (int i = 0; i < limit; i++) {
        uint64_t bit = 1UL << i % 64;
        uint16_t wanted = 0;

#pragma GCC unroll 3
        for (size_t set = 0; set < 3; set++)
            wanted |= sets[set][i / 64] & bit ? asked[set] : 0;
        if (wanted && !file_of(i))
            return -EBADF;
        if (wanted)
            entries[count++] = (struct poll_entry){i, wanted, 0};
    }
    return count;
}

/* Takes out of the sets what is not ready, of the entries that woke or else of all. Counts the
 * rest. */
static long trim_sets(uint64_t sets[3][SET_WORDS], long count, bool only_woken)
{
    long ready = 0;

    for (const struct poll_entry *entry = entries; entry < entries + count; entry++) {
        if (entry->ready & POLLNVAL)
            return -EBADF;
        for (size_t set = 0; set < 3 && (entry->ready || !only_woken); set++) {
            if ((entry->wanted & asked[set]) && (entry->ready & counted[set]))
                ready++;
            else
                sets[set][entry->file / 64] &= ~(1UL << entry->file % 64);
        }
    }
    return ready;
}

static long select_from_sets(uint64_t sets[3][SET_WORDS], int limit, uint64_t timeout,
                             uint64_t signals)
{
    uint64_t mask[2] = {0};

    if (signals && user_read(mask, signals, sizeof(mask)) < 0)
        return -EFAULT;
    for (;;) {
        long count = entries_from_sets(sets, limit);
        long woken = count < 0 ? count : wait(count, timeout, mask[0], mask[1]);

        /* A hang-up wakes poll whatever it asked for; select then waits on for the others. */
        if (woken <= 0 || trim_sets(sets, count, true) != 0)
            return woken < 0 ? woken : trim_sets(sets, count, false);
    }
}

static long select(const uint64_t *a)
{
    uint64_t sets[3][SET_WORDS];
    int limit = (int)smaller((uint32_t)a[0], SLOTS);
    size_t size = (limit + 63UL) / 64 * sizeof(uint64_t);

    if ((int)a[0] < 0)
        return -EINVAL;
    for (size_t set = 0; set < 3; set++) {
        if (!a[1 + set])
            memset(sets[set], 0, size);
        else if (user_read(sets[set], a[1 + set], size) < 0)
            return -EFAULT;
    }

    long result = select_from_sets(sets, limit, a[4], a[5]);

    for (size_t set = 0; set < 3 && result >= 0; set++)
        if (user_write_optional(a[1 + set], sets[set], size) < 0)
            return -EFAULT;
    return result;
}

long poll_system_call(uint64_t number, const uint64_t *a)
{
    if (number == __NR_ppoll)
        return poll(a);
    return number == __NR_pselect6 ? select(a) : NOT_SERVED;
}
