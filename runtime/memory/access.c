/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/memory/access.h"

#include "runtime/base/copy.h"

static __attribute__((noinline)) size_t copy(struct space *space, uint8_t *bytes, uint64_t address,
                                             size_t size, bool writes)
{
    size_t done = 0;

    while (done < size) {
        uint8_t *place = space_reach(space, address + done, writes);
        size_t part = smaller(size - done, PAGE_SIZE - (address + done) % PAGE_SIZE);

        if (!place)
            break;
        copy_bytes(writes ? place : bytes + done, writes ? bytes + done : place, part);
        done += part;
    }
    return done;
}

size_t space_read(struct space *space, void *to, uint64_t from, size_t size)
{
    const void *place = space_peek(space, from, size, false);

    return place ? copy_bytes(to, place, size) : copy(space, to, from, size, false);
}

size_t space_write(struct space *space, uint64_t to, const void *from, size_t size)
{
    void *place = space_peek(space, to, size, true);

    return place ? copy_bytes(place, from, size) : copy(space, (uint8_t *)from, to, size, true);
}

long space_read_string(struct space *space, char *to, uint64_t from, size_t capacity)
{
    for (size_t length = 0; length < capacity;) {
        const volatile char *place = space_reach(space, from + length, false);
        size_t end = smaller(capacity, length + PAGE_SIZE - (from + length) % PAGE_SIZE);

        if (!place)
            return -EFAULT;
        for (; length < end; length++)
            if (!(to[length] = *place++))
                return (long)length;
    }
    return -ENAMETOOLONG;
}
