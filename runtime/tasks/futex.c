/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/futex.h"

#include "runtime/tasks/user.h"
#include "runtime/tasks/wait.h"

#define BUCKET_BITS 9
#define JUST_TRY    (-1)

/* A place in a space, or in a cache if the mapping is shared. */
struct key {
    const void *owner;
    uint64_t offset;
};

struct sleeper {
    struct link link;
    struct key key;
    struct thread *thread; /* NULL once woken */
    uint32_t bits;
    int lock_owner;
};

#define SLEEPER_EACH(sleeper, list) LIST_EACH (sleeper, list, struct sleeper, link)

static struct list buckets[1 << BUCKET_BITS];
static size_t lock_sleepers;

static struct list *bucket_of(struct key key)
{
    return &buckets[((uintptr_t)key.owner + key.offset) * 0x9E3779B97F4A7C15 >> (64 - BUCKET_BITS)];
}

static bool waits_for(const struct sleeper *sleeper, struct key key)
{
    return sleeper->key.owner == key.owner && sleeper->key.offset == key.offset;
}

static long find_key(struct key *key, uint64_t address, int flags)
{
    const struct space *space = current->process->space;

    *key = (struct key){space, address};
    if (address % sizeof(uint32_t))
        return -EINVAL;
    if (flags & FUTEX_PRIVATE_FLAG)
        return address < USER_END ? 0 : -EFAULT;

    const struct region *region = region_at(space, address);

    if (region && (region->traits & REGION_SHARED))
        *key = (struct key){region->source->cache, region->offset + address - region_start(region)};
    return region ? 0 : -EFAULT;
}

static uint32_t *word_at(uint64_t address, bool writes)
{
    return address % sizeof(uint32_t) ? NULL
                                      : space_reach(current->process->space, address, writes);
}

static long require_value(uint64_t address, uint32_t expected)
{
    const uint32_t *word = word_at(address, false);

    return !word ? -EFAULT : __atomic_load_n(word, __ATOMIC_SEQ_CST) == expected ? 0 : -EAGAIN;
}

static void release(struct sleeper *sleeper)
{
    list_remove(bucket_of(sleeper->key), &sleeper->link);
    thread_wake(sleeper->thread);
    sleeper->thread = NULL;
}

static long sleep_as(struct sleeper *sleeper, long deadline)
{
    long result = 0;

    list_append(bucket_of(sleeper->key), &sleeper->link);
    current->is_woken = false;
    while (sleeper->thread && result == 0)
        result = wait_until(deadline);
    if (sleeper->thread)
        list_remove(bucket_of(sleeper->key), &sleeper->link);
    return result;
}

long futex_wait(uint64_t address, int flags, uint32_t expected, long deadline, uint32_t bits)
{
    struct sleeper sleeper = {.thread = current, .bits = bits};
    long result = bits ? find_key(&sleeper.key, address, flags) : -EINVAL;

    if (result == 0)
        result = require_value(address, expected);
    if (result == 0)
        result = sleep_as(&sleeper, deadline);
    return deadline == FOREVER ? restartable(result) : result;
}

long futex_wake(uint64_t address, int flags, int count, uint32_t bits)
{
    struct key key;
    long woken = bits ? find_key(&key, address, flags) : -EINVAL;

    if (woken < 0)
        return woken;
    SLEEPER_EACH (sleeper, bucket_of(key)) {
        if (!waits_for(sleeper, key) || !(sleeper->bits & bits))
            continue;
        release(sleeper);
        if (++woken >= count)
            break;
    }
    return woken;
}

long futex_requeue(uint64_t address, uint64_t to, int flags, int woken, int moved,
                   const uint32_t *expected)
{
    struct key key;
    struct key other = {0};
    long count = woken < 0 || moved < 0 ? -EINVAL : find_key(&key, address, flags);

    if (count == 0)
        count = find_key(&other, to, flags);
    if (count == 0 && expected)
        count = require_value(address, *expected);
    if (count < 0)
        return count;
    SLEEPER_EACH (sleeper, bucket_of(key)) {
        if (!waits_for(sleeper, key) || !sleeper->bits || count - woken >= moved)
            continue;
        if (count++ < woken) {
            release(sleeper);
        } else if (!waits_for(sleeper, other)) {
            list_remove(bucket_of(key), &sleeper->link);
            sleeper->key = other;
            list_append(bucket_of(other), &sleeper->link);
        }
    }
    return count;
}

long futex_wake_and_change(uint64_t address, uint64_t other, int flags, int count, int other_count,
                           uint32_t change)
{
    unsigned operation = change >> 28 & ~FUTEX_OP_OPARG_SHIFT;
    unsigned comparison = change >> 24 & 15;
    uint32_t operand = (int32_t)(change << 8) >> 20;
    int32_t bound = (int32_t)(change << 20) >> 20;
    uint32_t *word = word_at(other, true);

    if (operation > FUTEX_OP_XOR || comparison > FUTEX_OP_CMP_GE)
        return -ENOSYS;
    if (!word)
        return other % sizeof(*word) ? -EINVAL : -EFAULT;
    if (change >> 28 & FUTEX_OP_OPARG_SHIFT)
        operand = 1U << (operand & 31);

    uint32_t old = 0;

    while (
        !__atomic_compare_exchange_n(word, &old,
                                     ((const uint32_t[]){operand, old + operand, old | operand,
                                                         old & ~operand, old ^ operand})[operation],
                                     false, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST))
        continue;

    int32_t value = (int32_t)old;
    const bool holds[] = {value == bound, value != bound,  (value < bound),
                          value <= bound, (value > bound), value >= bound};
    long woken = futex_wake(address, flags, count, FUTEX_BITSET_MATCH_ANY);

    if (woken >= 0 && holds[comparison])
        woken += futex_wake(other, flags, other_count, FUTEX_BITSET_MATCH_ANY);
    return woken;
}

static bool replace(uint32_t *word, uint32_t old, uint32_t value)
{
    return __atomic_compare_exchange_n(word, &old, value, false, __ATOMIC_SEQ_CST,
                                       __ATOMIC_SEQ_CST);
}

/* Those who wait for a lock are woken when it is free, and then contend for it. */
long futex_lock(uint64_t address, int flags, long deadline)
{
    struct key key;
    long result = find_key(&key, address, flags);

    for (int awaited = 0; result == 0;) {
        uint32_t *word = word_at(address, true);
        uint32_t old = word ? __atomic_load_n(word, __ATOMIC_SEQ_CST) : 0;
        int owner = (int)(old & FUTEX_TID_MASK);
        bool is_abandoned = owner && !thread_find(owner);

        if (!word || owner == thread_id(current))
            return word ? -EDEADLK : -EFAULT;
        if (is_abandoned && owner != awaited)
            return -ESRCH;
        if (!owner || is_abandoned) {
            uint32_t marks = (old & ~FUTEX_TID_MASK) | (is_abandoned ? FUTEX_OWNER_DIED : 0);

            if (replace(word, old, thread_id(current) | marks))
                return 0;
        } else if (deadline == JUST_TRY) {
            return -EAGAIN;
        } else if (replace(word, old, old | FUTEX_WAITERS)) {
            awaited = owner;
            lock_sleepers++;
            result = sleep_as(&(struct sleeper){.key = key, .thread = current, .lock_owner = owner},
                              deadline);
            lock_sleepers--;
        }
    }
    return restartable(result);
}

long futex_unlock(uint64_t address, int flags)
{
    struct key key;
    long result = find_key(&key, address, flags);
    uint32_t *word = result < 0 ? NULL : word_at(address, true);

    if (!word)
        return result < 0 ? result : -EFAULT;
    if ((int)(read_once(*word) & FUTEX_TID_MASK) != thread_id(current))
        return -EPERM;
    __atomic_store_n(word, 0, __ATOMIC_SEQ_CST);
    SLEEPER_EACH (sleeper, bucket_of(key))
        if (waits_for(sleeper, key) && sleeper->lock_owner)
            release(sleeper);
    return 0;
}

/* The lowest bit of an entry marks a lock that inherits priority. */
static void abandon_lock(uint64_t entry, uint64_t distance)
{
    uint64_t address = (entry & ~1UL) + distance;
    uint32_t *word = word_at(address, true);
    uint32_t old;

    do
        old = word ? read_once(*word) : 0;
    while ((int)(old & FUTEX_TID_MASK) == thread_id(current) &&
           !replace(word, old, (old & FUTEX_WAITERS) | FUTEX_OWNER_DIED));
    futex_wake(address, 0, 1, FUTEX_BITSET_MATCH_ANY);
}

static void abandon_robust_locks(uint64_t head)
{
    struct {
        uint64_t next, distance, pending;
    } list;

    if (!head || user_read(&list, head, sizeof(list)) < 0)
        return;
    for (unsigned count = 0; (list.next & ~1UL) != head && count < ROBUST_LIST_LIMIT; count++) {
        uint64_t entry = list.next;

        if (user_read(&list.next, entry & ~1UL, sizeof(list.next)) < 0)
            break;
        abandon_lock(entry, list.distance);
    }
    if (list.pending)
        abandon_lock(list.pending, list.distance);
}

void futexes_abandon(void)
{
    const struct process *process = current->process;
    bool is_seen = process->space->holders > 1 || process->threads.first != process->threads.last;

    abandon_robust_locks(current->robust_list);

    uint32_t *word =
        is_seen && current->cleared_at_exit ? word_at(current->cleared_at_exit, true) : NULL;

    if (word) {
        __atomic_store_n(word, 0, __ATOMIC_SEQ_CST);
        futex_wake(current->cleared_at_exit, 0, 1, FUTEX_BITSET_MATCH_ANY);
    }
    for (size_t i = 0; lock_sleepers > 0 && i < COUNT_OF(buckets); i++)
        SLEEPER_EACH (sleeper, &buckets[i])
            if (sleeper->lock_owner == thread_id(current))
                release(sleeper);
    current->robust_list = current->cleared_at_exit = 0;
}
