/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/user.h"

#include "runtime/memory/copy.h"
#include "runtime/memory/space.h"

static inline uint8_t *locate(uint64_t address, bool writes)
{
    if (address >= USER_END)
        return NULL;

    uint64_t entry = page_lookup(address);

    if (!(entry & (writes ? PTE_WRITE : PTE_READ))) {
        if (!space_touch(address, writes ? PROT_WRITE : PROT_READ))
            return NULL;
        entry = page_lookup(address);
    }
    return (uint8_t *)page_frame(entry) + address % LAUNCH_PAGE;
}

static inline long copy(uint8_t *own, uint64_t address, size_t size, bool writes)
{
    while (size > 0) {
        uint8_t *theirs = locate(address, writes);
        size_t step = smaller(size, LAUNCH_PAGE - address % LAUNCH_PAGE);

        if (!theirs)
            return -EFAULT;
        copy_bytes(writes ? theirs : own, writes ? own : theirs, step);
        own += step;
        address += step;
        size -= step;
    }
    return 0;
}

long user_read(void *to, uint64_t from, size_t size)
{
    return copy(to, from, size, false);
}

long user_write(uint64_t to, const void *from, size_t size)
{
    return copy((void *)from, to, size, true);
}

long user_write_optional(uint64_t to, const void *from, size_t size)
{
    return to ? user_write(to, from, size) : 0;
}

long user_read_string(char *to, uint64_t from, size_t capacity)
{
    const uint8_t *in = NULL;

    for (size_t length = 0; length < capacity; length++, from++) {
        in = in && from % LAUNCH_PAGE != 0 ? in + 1 : locate(from, false);
        if (!in)
            return -EFAULT;
        to[length] = (char)*in;
        if (!*in)
            return (long)length;
    }
    return -ENAMETOOLONG;
}
