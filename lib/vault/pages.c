/* SPDX-License-Identifier: BSD-2-Clause */
/* The content of files. Pages are freed one change at a time, so that no change is large. */
#include "lib/vault/files.h"

static uint64_t pages_for(uint64_t size)
{
    return (size + VAULT_BLOCK_SIZE - 1) / VAULT_BLOCK_SIZE;
}

static struct vault_key page_key(const struct vault_inode *inode, uint64_t index)
{
    return vault_key(inode->number, VAULT_KIND_PAGE, index);
}

static enum vault_status load_file(struct vault *vault, uint64_t number, struct vault_inode *inode)
{
    VAULT_TRY(vault_load_inode(vault, number, inode));
    if (vault_is(inode, VAULT_FILE))
        return VAULT_OK;
    return vault_is(inode, VAULT_FOLDER) ? VAULT_IS_FOLDER : VAULT_INVALID;
}

/* Gives VAULT_ABSENT for a hole. */
static enum vault_status load_page(struct vault *vault, const struct vault_inode *inode,
                                   uint64_t index, void *page)
{
    union vault_value value;

    if (index >= pages_for(inode->record.size))
        return VAULT_ABSENT;
    VAULT_TRY(vault_get(vault, page_key(inode, index), &value));
    return vault_read_block(vault, &value.pointer, page);
}

enum vault_status vault_store_page(struct vault *vault, struct vault_inode *inode, uint64_t index,
                                   const void *page, size_t length)
{
    union vault_value old;
    union vault_value new = {.bytes = {0}};
    enum vault_status found = vault_get(vault, page_key(inode, index), &old);

    if (found != VAULT_OK && found != VAULT_ABSENT)
        return found;
    if (length < VAULT_BLOCK_SIZE) {
        if (page != vault->scratch.bytes)
            memcpy(vault->scratch.bytes, page, length);
        memset(vault->scratch.bytes + length, 0, VAULT_BLOCK_SIZE - length);
        page = vault->scratch.bytes;
    }
    new.pointer.block = vault_take_block(vault);

    enum vault_status status = vault_write_block(vault, &new.pointer, page);

    if (status != VAULT_OK) {
        vault_return_block(vault, new.pointer.block);
        return status;
    }
    if (found == VAULT_OK)
        vault_retire_block(vault, old.pointer.block);
    else
        inode->record.pages++;
    vault_put(vault, page_key(inode, index), &new);
    return vault->failure;
}

static enum vault_status free_pages(struct vault *vault, struct vault_inode *inode, uint64_t first,
                                    uint64_t end)
{
    for (struct vault_item item; first < end; first = item.key.index + 1) {
        enum vault_status status = vault_seek(vault, page_key(inode, first), &item);

        if (status == VAULT_ABSENT || (status == VAULT_OK && item.key.index >= end))
            break;
        VAULT_TRY(status);
        VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
        vault_retire_block(vault, item.value.pointer.block);
        vault_remove(vault, item.key);
        inode->record.pages--;
        vault_store_inode(vault, inode);
    }
    return vault->failure;
}

/* Due before a file grows, or the pages that it has lost would come back. */
static enum vault_status finish_cut(struct vault *vault, struct vault_inode *inode)
{
    if (!inode->record.is_cut)
        return VAULT_OK;
    VAULT_TRY(free_pages(vault, inode, pages_for(inode->record.size), UINT64_MAX));
    VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
    inode->record.is_cut = false;
    vault_store_inode(vault, inode);
    return vault->failure;
}

enum vault_status vault_read_page(struct vault *vault, uint64_t number, uint64_t index, void *page)
{
    struct vault_inode inode;

    VAULT_TRY(vault_load_inode(vault, number, &inode));
    if (vault_is(&inode, VAULT_FOLDER))
        return VAULT_IS_FOLDER;

    enum vault_status status = load_page(vault, &inode, index, page);

    if (status != VAULT_ABSENT)
        return status;
    memset(page, 0, VAULT_BLOCK_SIZE);
    return VAULT_OK;
}

enum vault_status vault_write_page(struct vault *vault, uint64_t number, uint64_t index,
                                   const void *page, size_t length)
{
    struct vault_inode inode;

    if (length == 0 || length > VAULT_BLOCK_SIZE)
        return VAULT_INVALID;
    if (index > (VAULT_SIZE_MAX - length) / VAULT_BLOCK_SIZE)
        return VAULT_TOO_LARGE;
    VAULT_TRY(load_file(vault, number, &inode));
    VAULT_TRY(finish_cut(vault, &inode));
    VAULT_TRY(vault_begin(vault, VAULT_TO_ADD));
    VAULT_TRY(vault_store_page(vault, &inode, index, page, length));
    if (inode.record.size < index * VAULT_BLOCK_SIZE + length)
        inode.record.size = index * VAULT_BLOCK_SIZE + length;
    vault_store_inode(vault, &inode);
    return vault->failure;
}

enum vault_status vault_next_page(struct vault *vault, uint64_t number, uint64_t *index)
{
    struct vault_inode inode;
    struct vault_item item;

    VAULT_TRY(load_file(vault, number, &inode));
    VAULT_TRY(vault_seek(vault, page_key(&inode, *index), &item));
    if (item.key.index >= pages_for(inode.record.size))
        return VAULT_ABSENT;
    *index = item.key.index;
    return VAULT_OK;
}

enum vault_status vault_punch(struct vault *vault, uint64_t number, uint64_t first, uint64_t end)
{
    struct vault_inode inode;

    VAULT_TRY(load_file(vault, number, &inode));
    return free_pages(vault, &inode, first, end);
}

static enum vault_status clear_tail(struct vault *vault, struct vault_inode *inode, uint64_t size)
{
    uint64_t index = size / VAULT_BLOCK_SIZE;
    size_t kept = size % VAULT_BLOCK_SIZE;
    enum vault_status status =
        kept == 0 ? VAULT_ABSENT : load_page(vault, inode, index, vault->scratch.bytes);

    if (status != VAULT_OK)
        return status == VAULT_ABSENT ? VAULT_OK : status;
    return vault_store_page(vault, inode, index, vault->scratch.bytes, kept);
}

enum vault_status vault_resize(struct vault *vault, uint64_t number, uint64_t size)
{
    struct vault_inode inode;

    if (size > VAULT_SIZE_MAX)
        return VAULT_TOO_LARGE;
    VAULT_TRY(load_file(vault, number, &inode));
    if (size == inode.record.size)
        return VAULT_OK;
    if (size > inode.record.size)
        VAULT_TRY(finish_cut(vault, &inode));
    VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
    if (size < inode.record.size)
        VAULT_TRY(clear_tail(vault, &inode, size));
    inode.record.is_cut |= pages_for(size) < pages_for(inode.record.size);
    inode.record.size = size;
    vault_store_inode(vault, &inode);
    /* The new size holds even if its pages cannot be freed now. */
    finish_cut(vault, &inode);
    return vault->failure;
}

enum vault_status vault_release(struct vault *vault, uint64_t number)
{
    struct vault_inode inode;

    VAULT_TRY(vault_load_inode(vault, number, &inode));
    if (inode.record.links > 0)
        return finish_cut(vault, &inode);
    VAULT_TRY(free_pages(vault, &inode, 0, UINT64_MAX));
    VAULT_TRY(vault_begin(vault, VAULT_TO_REMOVE));
    vault_remove(vault, vault_key(number, VAULT_KIND_INODE, 0));
    vault_remove(vault, vault_key(0, VAULT_KIND_MARK, number));
    return vault->failure;
}
