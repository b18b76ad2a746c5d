/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/files/handle.h"

#include "runtime/memory/heap.h"

static uint64_t taken[SLOTS / 64];

static struct handle *at_slot(uint64_t slot)
{
    struct handle *handle = heap_take(sizeof(*handle));

    if (!handle)
        return NULL;
    handle->holders = 1;
    taken[slot / 64] |= 1UL << slot % 64;
    tree_insert(&slot_listeners, &handle->listener.branch, slot);
    return handle;
}

struct handle *handle_new(void)
{
    taken[0] |= (2UL << SLOT_VAULT) - 1;
    for (size_t i = 0; i < COUNT_OF(taken); i++)
        if (~taken[i])
            return at_slot(64 * i + lowest_bit(~taken[i]));
    return NULL;
}

struct handle *handle_inherit(unsigned stream)
{
    struct handle *handle = at_slot(stream);

    if (handle)
        handle->is_open = handle->is_inherited = true;
    return handle;
}

long handle_settle(struct handle **handle, long result)
{
    if (result >= 0) {
        (*handle)->is_open = true;
    } else {
        handle_release(*handle);
        *handle = NULL;
    }
    return result;
}

long handle_release(struct handle *handle)
{
    if (!handle || --handle->holders > 0)
        return 0;

    uint64_t slot = handle_slot(handle);
    long result = 0;

    if (handle->is_harmless && read_once(board->allows_closing) && !read_once(board->closing))
        __atomic_store_n(&board->closing, slot, __ATOMIC_RELAXED);
    else if (handle->is_open)
        result = host_call(HOST_CLOSE, 0, slot);
    host_require(result != -EBADF);
    taken[slot / 64] &= ~(1UL << slot % 64);
    tree_remove(&slot_listeners, &handle->listener.branch);
    heap_give(handle);
    return result;
}

long handle_copy(struct handle **copy, const struct handle *handle, bool own_locks)
{
    *copy = handle_new();
    if (!*copy)
        return -ENFILE;
    return handle_settle(
        copy, host_call(HOST_COPY, 0, handle_slot(*copy), handle_slot(handle), own_locks));
}
