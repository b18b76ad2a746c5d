/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/locks.h"

#include "runtime/memory/heap.h"

/* The host cannot say when a lock of its own is free. */
#define RETRY_TIME (10 * MILLISECOND)
/* A lock of flock is one on this byte, which no range can name. */
#define WHOLE_FILE (RANGE_END + 1)
#define RANGE_END  (1UL << 63)
#define CHAIN_MAX  10

struct lock {
    struct link link;
    const void *owner;
    uint64_t start;
    uint64_t end;
    int type;
    int process;         /* -1 for an open file's */
    const void *awaited; /* while it is only wished for: the owner in its way */
};

#define LOCK_EACH(item, list) LIST_EACH (item, list, struct lock, link)

static struct list wishes;

static bool overlaps(const struct lock *left, const struct lock *right)
{
    return left->start < right->end && right->start < left->end;
}

static const struct lock *find_obstacle(const struct node *node, const struct lock *wish)
{
    LOCK_EACH (lock, &node->locks)
        if (lock->owner != wish->owner && overlaps(lock, wish) && wish->type != F_UNLCK &&
            (lock->type == F_WRLCK || wish->type == F_WRLCK))
            return lock;
    return NULL;
}

static struct flock as_flock(const struct lock *lock)
{
    struct flock range;

    memset(&range, 0, sizeof(range));
    range.l_type = (short)lock->type;
    range.l_start = (int64_t)lock->start;
    range.l_len = lock->end == RANGE_END ? 0 : (int64_t)(lock->end - lock->start);
    return range;
}

static long tell_host(const struct node *node, const struct lock *lock, bool only_asks)
{
    struct flock range = as_flock(lock);

    host_give_record(&range, sizeof(range));
    return host_call(HOST_LOCK_RANGE, 0, handle_slot(node->lock_handle), only_asks);
}

/* Gives up on the host those parts of a range that no lock covers any more. */
static void unlock_gaps(const struct node *node, uint64_t start, uint64_t end)
{
    while (node->lock_handle && start < smaller(end, RANGE_END)) {
        struct lock gap = {.start = start, .end = smaller(end, RANGE_END), .type = F_UNLCK};

        LOCK_EACH (lock, &node->locks) {
            if (lock->start <= gap.start)
                start = larger(start, lock->end);
            else
                gap.end = smaller(gap.end, lock->start);
        }
        if (start == gap.start) {
            tell_host(node, &gap, false);
            start = gap.end;
        }
    }
}

static void remove_lock(struct node *node, struct lock *lock)
{
    list_remove(&node->locks, &lock->link);
    heap_give(lock);
}

/* Uses up to two spare locks, and clears those that it used. */
static void apply(struct node *node, struct lock wish, struct lock **added, struct lock **remainder)
{
    LOCK_EACH (lock, &node->locks) {
        if (lock->owner != wish.owner || lock->start > wish.end || lock->end < wish.start)
            continue;
        if (lock->type == wish.type) {
            wish.start = smaller(wish.start, lock->start);
            wish.end = larger(wish.end, lock->end);
            remove_lock(node, lock);
        } else if (lock->start < wish.start && lock->end > wish.end) {
            **remainder = *lock;
            (*remainder)->start = wish.end;
            lock->end = wish.start;
            list_append(&node->locks, &(*remainder)->link);
            *remainder = NULL;
            break;
        } else if (lock->start < wish.start) {
            lock->end = wish.start;
        } else if (lock->end > wish.end) {
            lock->start = wish.end;
        } else {
            remove_lock(node, lock);
        }
    }
    wait_queue_wake(&node->unlocks, ANY_EVENT);
    if (wish.type == F_UNLCK) {
        unlock_gaps(node, wish.start, wish.end);
        return;
    }
    **added = wish;
    list_append(&node->locks, &(*added)->link);
    *added = NULL;
}

static bool would_deadlock(const struct lock *wish)
{
    const void *awaited = wish->awaited;

    for (unsigned i = 0; i < CHAIN_MAX && wish->process > 0; i++)
        LOCK_EACH (other, &wishes)
            if (other->owner == awaited && (awaited = other->awaited) == wish->owner)
                return true;
    return false;
}

static long claim_on_host(struct file *file, const struct lock *wish)
{
    static const int operations[] = {[F_RDLCK] = LOCK_SH, [F_WRLCK] = LOCK_EX, [F_UNLCK] = LOCK_UN};

    if (!file->handle || (wish->start != WHOLE_FILE && wish->type == F_UNLCK))
        return 0;
    file->handle->is_harmless = false;
    if (wish->start == WHOLE_FILE)
        return host_call(HOST_LOCK, 0, handle_slot(file->handle), operations[wish->type]);
    return tell_host(file_node(file), wish, false);
}

static long set_lock(struct file *file, struct lock *wish, bool waits)
{
    struct node *node = file_node(file);
    struct lock *added SCOPED(heap_give_at) = heap_take(sizeof(*added));
    struct lock *remainder SCOPED(heap_give_at) = heap_take(sizeof(*remainder));
    long result = added && remainder ? 0 : -ENOLCK;

    while (result == 0) {
        const struct lock *obstacle = find_obstacle(node, wish);

        result = obstacle ? -EAGAIN : claim_on_host(file, wish);
        if (result == 0)
            apply(node, *wish, &added, &remainder);
        if (result != -EAGAIN || !waits)
            break;
        wish->awaited = obstacle ? obstacle->owner : NULL;
        if (would_deadlock(wish))
            return -EDEADLK;
        list_append(&wishes, &wish->link);
        result = wait_on(&node->unlocks, ANY_EVENT, obstacle ? FOREVER : clock_now() + RETRY_TIME);
        result = result == -ETIMEDOUT ? 0 : result;
        list_remove(&wishes, &wish->link);
    }
    return restartable(result);
}

static long find_range(struct lock *wish, struct file *file, const struct flock *range)
{
    struct status status = {0};
    int64_t start = range->l_whence == SEEK_FROM_HERE ? file_seek(file, 0, SEEK_FROM_HERE) : 0;
    long result = range->l_whence == SEEK_FROM_END ? node_describe(file->entry, false, &status) : 0;
    int64_t last = INT64_MAX;

    if (result < 0 || (unsigned)range->l_whence > SEEK_FROM_END ||
        (unsigned)range->l_type > F_UNLCK)
        return result < 0 ? result : -EINVAL;
    if (__builtin_add_overflow(start < 0 ? 0 : start + status.size, range->l_start, &start) ||
        (range->l_len > 0 && __builtin_add_overflow(start, range->l_len - 1, &last)))
        return -EOVERFLOW;
    if (start >= 0 && range->l_len < 0) {
        last = start - 1;
        start += range->l_len;
    }
    wish->start = start;
    wish->end = (uint64_t)last + 1;
    return start < 0 ? -EINVAL : 0;
}

static long describe_obstacle(const struct node *node, const struct lock *wish, struct flock *range)
{
    const struct lock *obstacle = find_obstacle(node, wish);
    struct flock found = {.l_type = F_UNLCK};

    if (obstacle) {
        found = as_flock(obstacle);
        found.l_pid = obstacle->process;
    } else if (node->lock_handle) {
        long result = tell_host(node, wish, true);

        if (result < 0)
            return result;
        host_copy_in(&found, host->record, sizeof(found));
        host_require(
            found.l_type == F_UNLCK ||
            ((found.l_type == F_WRLCK || (found.l_type == F_RDLCK && wish->type == F_WRLCK)) &&
             found.l_whence == SEEK_FROM_START && found.l_start >= 0 && found.l_len >= 0 &&
             (uint64_t)found.l_start < wish->end &&
             (!found.l_len || (uint64_t)found.l_start + found.l_len > wish->start)));
        /* As for a process of another namespace. */
        found.l_pid = found.l_pid < 0 ? -1 : 0;
    }
    if (found.l_type == F_UNLCK)
        range->l_type = F_UNLCK;
    else
        *range = found;
    return 0;
}

long locks_control(struct file *file, unsigned command, uint64_t address)
{
    struct node *node = file_node(file);
    bool is_of_file = command >= F_OFD_GETLK;
    struct lock wish = {.owner = is_of_file ? (void *)file : current->process->descriptors,
                        .process = is_of_file ? -1 : process_id(current->process)};
    struct flock range;
    long result = user_read(&range, address, sizeof(range));

    if (result == 0)
        result = is_of_file && range.l_pid ? -EINVAL : find_range(&wish, file, &range);
    if (result == 0 && file->handle && !node->lock_handle)
        result = handle_copy(&node->lock_handle, file->handle, true);
    if (result < 0)
        return result;
    wish.type = range.l_type;
    if (command == F_GETLK || command == F_OFD_GETLK) {
        result = wish.type == F_UNLCK ? -EINVAL : describe_obstacle(node, &wish, &range);
        return result < 0 ? result : user_write(address, &range, sizeof(range));
    }
    if (wish.type != F_UNLCK &&
        !(wish.type == F_RDLCK ? file_may_read(file) : file_may_write(file)))
        return -EBADF;
    return set_lock(file, &wish, command == F_SETLKW || command == F_OFD_SETLKW);
}

long locks_flock(struct file *file, unsigned operation)
{
    unsigned kind = operation & ~LOCK_NB;
    struct lock wish = {.owner = file, .start = WHOLE_FILE, .end = WHOLE_FILE + 1, .type = F_UNLCK};

    if (kind != LOCK_SH && kind != LOCK_EX && kind != LOCK_UN)
        return -EINVAL;
    /* As on Linux, a lock that cannot be changed at once is lost. */
    if (kind == LOCK_EX &&
        find_obstacle(
            file_node(file),
            &(struct lock){.owner = file, .start = wish.start, .end = wish.end, .type = F_WRLCK}))
        set_lock(file, &wish, false);
    wish.type = kind == LOCK_SH ? F_RDLCK : kind == LOCK_EX ? F_WRLCK : F_UNLCK;
    return set_lock(file, &wish, !(operation & LOCK_NB));
}

void locks_release(struct node *node, const void *owner)
{
    bool had_any = false;

    LOCK_EACH (lock, &node->locks) {
        if (lock->owner == owner) {
            remove_lock(node, lock);
            had_any = true;
        }
    }
    if (!had_any)
        return;
    unlock_gaps(node, 0, RANGE_END);
    wait_queue_wake(&node->unlocks, ANY_EVENT);
}
