/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/node.h"

#include "runtime/files/entry.h"
#include "runtime/files/handle.h"
#include "runtime/memory/heap.h"

#define TIME_NOW     ((1L << 30) - 1)
#define TIME_OMITTED ((1L << 30) - 2)
#define SECTOR_SIZE  512

static uint64_t last_number;

void *node_new(size_t size, const struct node_operations *operations, enum device device,
               uint32_t mode)
{
    struct node *node = heap_take(size);

    if (!node)
        return NULL;
    node->operations = operations;
    node->holders = 1;
    node->status.device = device;
    node->status.number = ++last_number;
    node->status.mode = mode;
    node->status.links = (mode & TYPE_MASK) == TYPE_FOLDER ? 2 : 1;
    node->status.block_size = PAGE_SIZE;
    if (current) {
        node->status.user = current->process->has.user.effective;
        node->status.group = current->process->has.group.effective;
    }
    return node;
}

void node_release(struct node *node)
{
    if (!node || --node->holders > 0)
        return;
    if (node->cache.pages.root)
        cache_erase(&node->cache, 0, page_up(INT64_MAX));
    if (node->operations->destroy)
        node->operations->destroy(node);
    handle_release(node->lock_handle);
    heap_give(node);
}

void node_stamp(struct node *node, bool content)
{
    node->status.changed = clock_split(clock_real());
    if (content)
        node->status.modified = node->status.changed;
}

bool node_is_own(const struct node *node)
{
    return is_root() || node->status.user == current->process->has.user.effective;
}

long node_permit(const struct node *node, unsigned wanted)
{
    uint32_t mode = node->status.mode;

    if (node->operations->access)
        return 0;
    if ((wanted & MAY_WRITE) && !node->operations->change &&
        (node_type(node) == TYPE_REGULAR || node_type(node) == TYPE_FOLDER))
        return node->operations->is_measured ? -EROFS : -EACCES;
    /* Not even root may list the folders above a grant. */
    if (is_root() && (node->operations->change || node->operations->is_measured ||
                      mode != (TYPE_FOLDER | MODE_ANY_EXECUTE)))
        mode = MAY_READ | MAY_WRITE |
               (node_type(node) == TYPE_FOLDER || (mode & MODE_ANY_EXECUTE) ? MAY_EXECUTE : 0);
    else if (node_is_own(node))
        mode >>= 6;
    else if (process_is_in_group(current->process, node->status.group))
        mode >>= 3;
    return wanted & ~mode ? -EACCES : 0;
}

static long change_times(struct node *node, const struct __kernel_timespec times[2])
{
    struct __kernel_timespec *fields[] = {&node->status.accessed, &node->status.modified};

    if (!node_is_own(node) && (times[0].tv_nsec != TIME_NOW || times[1].tv_nsec != TIME_NOW))
        return -EPERM;
    if (!node_is_own(node) && node_permit(node, MAY_WRITE) < 0)
        return -EACCES;
    node_stamp(node, false);
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (times[i].tv_nsec != TIME_OMITTED)
            *fields[i] = times[i].tv_nsec == TIME_NOW ? node->status.changed : times[i];
    return 0;
}

long node_change(struct entry *entry, const struct change *change)
{
    struct status *status = &entry->node->status;
    uint32_t user = change->user == UINT32_MAX ? status->user : change->user;
    uint32_t group = change->group == UINT32_MAX ? status->group : change->group;

    if (change->kind == CHANGE_TIMES)
        return change_times(entry->node, change->times);
    if (!node_is_own(entry->node))
        return -EPERM;
    if (change->kind == CHANGE_MODE) {
        status->mode = node_type(entry->node) | change->mode;
    } else if (is_root() ||
               (user == status->user &&
                (group == status->group || process_is_in_group(current->process, group)))) {
        status->user = user;
        status->group = group;
    } else {
        return -EPERM;
    }
    node_stamp(entry->node, false);
    return 0;
}

long node_describe(struct entry *entry, bool is_fresh, struct status *status)
{
    const struct node *node = entry->node;
    long result = node->operations->refresh && !is_fresh ? node->operations->refresh(entry) : 0;

    *status = node->status;
    if (!node->operations->refresh && node_type(node) == TYPE_REGULAR) {
        status->size = (int64_t)node->cache.size;
        status->blocks =
            (int64_t)((node->operations->is_measured ? page_up(node->cache.size)
                                                     : node->cache.page_count * PAGE_SIZE) /
                      SECTOR_SIZE);
    }
    return result;
}
