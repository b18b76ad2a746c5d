/* SPDX-License-Identifier: BSD-2-Clause */
/* Listing a folder of the host. */
#include "runtime/files/folder.h"
#include "runtime/systems/granted_parts.h"

#define LISTING_MAX 0x8000
#define TYPE_LAST   14

/* Gives its size, or 0 if the listing is full. */
static size_t take_entry(struct listing *listing, const uint8_t *shared, size_t room)
{
    const size_t head = offsetof(struct listed_entry, name);
    uint64_t words[(sizeof(struct listed_entry) + NAME_SIZE) / sizeof(uint64_t)] = {0};
    struct listed_entry *entry = (void *)words;

    host_copy_in(entry, shared, smaller(room, head));

    size_t size = entry->size;

    host_require(size > head && size <= smaller(room, sizeof(words)) && size % sizeof(*words) == 0);
    if (size <= head || size > sizeof(words))
        return 0;
    host_copy_in(entry->name, shared + head, size - head);

    size_t length = strnlen(entry->name, size - head);

    host_require(length > 0 && length < smaller(size - head, NAME_SIZE) &&
                 !strchr(entry->name, '/') && entry->type <= TYPE_LAST &&
                 entry->next_position >= 0);
    return listing_add(listing, entry->name, entry->number, entry->type << TYPE_SHIFT,
                       entry->next_position)
               ? size
               : 0;
}

long granted_list(struct file *file, struct listing *listing)
{
    size_t wanted = smaller(larger(listing->io->left, 2 * NAME_SIZE), LISTING_MAX);

    for (size_t room = listing->io->left; listing->io->left == room;) {
        uint64_t cookie = listing->cookie;
        long size = host_call(HOST_LIST, wanted, handle_slot(file->handle), wanted, cookie);

        if (size <= 0)
            return size;
        for (size_t done = 0, part; done < (size_t)size; done += part)
            if (!(part = take_entry(listing, host->data + done, size - done)))
                return 0;
        if (listing->cookie == cookie)
            break;
    }
    return 0;
}
