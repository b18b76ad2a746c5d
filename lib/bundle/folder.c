/* SPDX-License-Identifier: BSD-2-Clause */
/* Looking up and listing the names in a folder. */
#include <string.h>

#include "lib/bundle/erofs.h"

/* EROFS numbers the types in its own way. */
enum {
    ENTRY_FILE = 1,
    ENTRY_FOLDER = 2,
    ENTRY_LINK = 7,
    MODE_TO_ENTRY_TYPE_SHIFT = 12
};

/* One block of a folder, with at least one entry. */
struct page {
    struct erofs_piece piece;
    const struct erofs_entry *entries;
    size_t count;
};

struct name {
    const char *text;
    size_t length;
};

static enum bundle_status fetch_page(const struct bundle *bundle, const struct bundle_inode *folder,
                                     uint64_t index, struct page *page)
{
    enum bundle_status status = erofs_fetch_piece(bundle, folder, index, &page->piece);

    if (status != BUNDLE_OK)
        return status;
    if (page->piece.size < sizeof(struct erofs_entry))
        return BUNDLE_MALFORMED;
    page->entries = (const struct erofs_entry *)page->piece.bytes;
    page->count = page->entries[0].name_offset / sizeof(struct erofs_entry);
    return page->count != 0 && page->entries[0].name_offset < page->piece.size ? BUNDLE_OK
                                                                               : BUNDLE_MALFORMED;
}

/* A name ends where the next starts, and the last with the block or at a zero. */
static bool name_at(const struct page *page, size_t index, struct name *name)
{
    bool is_last = index + 1 == page->count;
    size_t start = page->entries[index].name_offset;
    size_t end = is_last ? page->piece.size : page->entries[index + 1].name_offset;

    if (start >= end || end > page->piece.size)
        return false;
    name->text = (const char *)page->piece.bytes + start;
    name->length = is_last ? strnlen(name->text, end - start) : end - start;
    return name->length != 0 && name->length <= BUNDLE_NAME_MAX;
}

static int compare(struct name left, struct name right)
{
    int order =
        memcmp(left.text, right.text, left.length < right.length ? left.length : right.length);

    return order ? order : (left.length > right.length) - (left.length < right.length);
}

/* Sets *place to the name's index, or to that of the first name after it. */
static enum bundle_status search_page(const struct page *page, struct name wanted, size_t *place)
{
    size_t end = page->count;

    for (*place = 0; *place < end;) {
        size_t middle = (*place + end) / 2;
        struct name name;

        if (!name_at(page, middle, &name))
            return BUNDLE_MALFORMED;

        int order = compare(wanted, name);

        if (order == 0) {
            *place = middle;
            return BUNDLE_OK;
        }
        if (order < 0)
            end = middle;
        else
            *place = middle + 1;
    }
    return BUNDLE_ABSENT;
}

enum bundle_status bundle_lookup(const struct bundle *bundle, const struct bundle_inode *folder,
                                 const char *name, size_t length, uint64_t *number)
{
    for (uint64_t start = 0, end = erofs_piece_count(folder); start < end;) {
        uint64_t middle = (start + end) / 2;
        struct page page;
        size_t place;
        enum bundle_status status = fetch_page(bundle, folder, middle, &page);

        if (status != BUNDLE_OK)
            return status;
        status = search_page(&page, (struct name){name, length}, &place);
        if (status == BUNDLE_OK)
            *number = page.entries[place].number;
        if (status != BUNDLE_ABSENT || (place != 0 && place != page.count))
            return status;
        if (place == 0)
            end = middle;
        else
            start = middle + 1;
    }
    return BUNDLE_ABSENT;
}

static enum bundle_status copy_entry(const struct page *page, size_t index,
                                     struct bundle_entry *entry)
{
    uint8_t type = page->entries[index].type;
    unsigned mode = type == ENTRY_FILE     ? BUNDLE_FILE
                    : type == ENTRY_FOLDER ? BUNDLE_FOLDER
                    : type == ENTRY_LINK   ? BUNDLE_LINK
                                           : 0;
    struct name name;

    if (!mode || !name_at(page, index, &name) || memchr(name.text, '/', name.length) ||
        memchr(name.text, '\0', name.length))
        return BUNDLE_MALFORMED;
    entry->number = page->entries[index].number;
    entry->type = mode >> MODE_TO_ENTRY_TYPE_SHIFT;
    entry->length = name.length;
    memcpy(entry->name, name.text, name.length);
    entry->name[name.length] = '\0';
    return BUNDLE_OK;
}

/* A position is a page's offset in the folder, plus an index in that page. */
enum bundle_status bundle_list(const struct bundle *bundle, const struct bundle_inode *folder,
                               uint64_t *position, struct bundle_entry *entry)
{
    while (*position / BUNDLE_BLOCK_SIZE < erofs_piece_count(folder)) {
        size_t index = *position % BUNDLE_BLOCK_SIZE;
        struct page page;
        enum bundle_status status =
            fetch_page(bundle, folder, *position / BUNDLE_BLOCK_SIZE, &page);

        if (status != BUNDLE_OK)
            return status;
        if (index < page.count) {
            ++*position;
            return copy_entry(&page, index, entry);
        }
        *position += BUNDLE_BLOCK_SIZE - index;
    }
    return BUNDLE_ABSENT;
}
