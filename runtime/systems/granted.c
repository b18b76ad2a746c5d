/* SPDX-License-Identifier: BSD-2-Clause */
/* Names and status. */
#include "runtime/systems/granted.h"

#include "runtime/files/folder.h"
#include "runtime/files/walk.h"

#define STREAM_FLAGS                                                                               \
    (O_ACCMODE | STATUS_FLAGS | O_SYNC | O_DIRECT | O_LARGEFILE | O_DIRECTORY | O_NOFOLLOW |       \
     O_PATH | __O_TMPFILE | FASYNC)
#define LISTING_MAX 0x8000
#define TYPE_LAST   14

static const struct node_operations granted_operations;
static struct tree nodes;

static struct granted_node *own(const struct node *node)
{
    return (struct granted_node *)node;
}

bool granted_is(const struct node *node)
{
    return node->operations == &granted_operations;
}

static bool is_same(const struct status *left, const struct status *right)
{
    return left->number == right->number && left->device == right->device &&
           !((left->mode ^ right->mode) & TYPE_MASK);
}

static void set_status(struct node *node, const struct status *status)
{
    node->status = *status;
    if (node_type(node) == TYPE_REGULAR && node->cache.size != (uint64_t)status->size)
        cache_resize(&node->cache, status->size);
}

/* The one node for the file that the record describes. It keeps a folder's handle if it has none.
 */
static long take_node(struct node **found, unsigned type, struct handle *folder)
{
    struct granted_node *node = NULL;
    struct status status;

    host_take_status(&status, type);
    for (struct branch *branch = tree_at_least(&nodes, status.number);
         branch && branch->key == status.number && !node; branch = tree_after(&nodes, branch))
        if (is_same(&CONTAINER(branch, struct granted_node, branch)->node.status, &status))
            node = CONTAINER(branch, struct granted_node, branch);
    if (node) {
        node->node.holders++;
    } else if ((node = node_new(sizeof(*node), &granted_operations, 0, 0))) {
        tree_insert(&nodes, &node->branch, status.number);
        node->is_indexed = true;
    }
    if (node && !node->folder)
        node->folder = folder;
    else
        handle_release(folder);
    if (!node)
        return -ENOMEM;
    set_status(&node->node, &status);
    *found = &node->node;
    return 0;
}

static const struct handle *handle_of(const struct node *node)
{
    const struct file *file = LIST_FIRST(&own(node)->files, struct file, link);

    return own(node)->folder ? own(node)->folder : file ? file->handle : NULL;
}

/* Each puts a name into the message and gives its slot, or one that the host will refuse. */
static uint64_t in_folder(const struct entry *folder, const char *name, unsigned index)
{
    host_give_name(index, name);
    return granted_is(folder->node) && own(folder->node)->folder
               ? handle_slot(own(folder->node)->folder)
               : SLOTS;
}

static uint64_t target(const struct entry *entry)
{
    const struct handle *handle = handle_of(entry->node);

    if (!handle && entry->is_linked)
        return in_folder(entry->parent, entry->name, 0);
    host_give_name(0, "");
    return handle ? handle_slot(handle) : SLOTS;
}

static long open_on_host(struct handle **handle, uint64_t slot, unsigned flags, uint32_t mode)
{
    *handle = handle_new();
    if (!*handle)
        return -ENFILE;
    return handle_settle(handle, host_call(HOST_OPEN, 0, slot, handle_slot(*handle), flags, mode,
                                           current->process->folders->umask));
}

static long lookup(struct entry *folder, const char *name, struct node **found)
{
    long result = host_call(HOST_STAT, 0, in_folder(folder, name, 0));
    struct handle *handle;

    if (result == 0)
        result = take_node(found, 0, NULL);
    if (result < 0 || node_type(*found) != TYPE_FOLDER || own(*found)->folder)
        return result;
    node_release(*found);
    result = open_on_host(&handle, in_folder(folder, name, 0), O_PATH | O_DIRECTORY, 0);
    return result < 0 ? result : take_node(found, TYPE_FOLDER, handle);
}

static long create(struct entry *folder, const char *name, const struct creation *creation,
                   struct node **made)
{
    struct file *file = creation->file;
    long result;

    if (file) {
        result = open_on_host(&file->handle, in_folder(folder, name ? name : "", 0),
                              file->flags | (name ? O_EXCL : 0), creation->mode);
        if (result == -EEXIST && !(file->flags & O_EXCL))
            return -ESTALE;
        return result < 0 ? result : take_node(made, TYPE_REGULAR, NULL);
    }
    if (creation->text)
        memcpy(host->data, creation->text, strlen(creation->text) + 1);
    result = host_call(HOST_MAKE, 0, in_folder(folder, name, 0), creation->mode,
                       current->process->folders->umask);
    if (result == 0)
        result = lookup(folder, name, made);
    if (result < 0 || node_type(*made) == (creation->mode & TYPE_MASK))
        return result;
    /* Someone has put another thing in its place. */
    node_release(*made);
    return -EEXIST;
}

static long link(struct entry *folder, const char *name, struct entry *old)
{
    return host_call(HOST_LINK, 0,
                     old->is_linked ? in_folder(old->parent, old->name, 0) : target(old),
                     in_folder(folder, name, 1));
}

/* Nothing holds a socket's file on the host, which may give its number to the next one. */
static long note_removal(const struct entry *entry, long result)
{
    struct granted_node *node = own(entry->node);

    if (result == 0 && entry_is(entry, TYPE_SOCKET) && node->is_indexed &&
        node->node.status.links <= 1) {
        tree_remove(&nodes, &node->branch);
        node->is_indexed = false;
    }
    return result;
}

static long remove(struct entry *entry)
{
    return note_removal(entry, host_call(HOST_UNLINK, 0, in_folder(entry->parent, entry->name, 0),
                                         entry_is(entry, TYPE_FOLDER) ? AT_REMOVEDIR : 0));
}

static long rename(struct entry *entry, struct entry *folder, const char *name,
                   struct entry *replaced, unsigned flags)
{
    long result = host_call(HOST_RENAME, 0, in_folder(entry->parent, entry->name, 0),
                            in_folder(folder, name, 1), flags);

    return replaced && !flags ? note_removal(replaced, result) : result;
}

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

static long list(struct file *file, struct listing *listing)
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

static long read_link(struct entry *entry, char text[PATH_SIZE])
{
    long length = host_call(HOST_READLINK, PATH_SIZE - 1, target(entry));

    if (length < 0)
        return length;
    host_copy_in(text, host->data, length);
    host_require(length > 0 && !memchr(text, '\0', length));
    return length;
}

/* By the name while there is one, which needs no /proc on the host. */
static long open_again(struct file *file)
{
    struct entry *entry = file->entry;
    const struct handle *handle = handle_of(entry->node);
    struct node *node = NULL;
    long result;

    if (handle && handle->is_inherited) {
        result = handle_copy(&file->handle, handle, false);
        if (result == 0)
            file->handle->is_inherited = true;
        if (result == 0 && (file->flags & O_TRUNC) && entry_is(entry, TYPE_REGULAR))
            result = granted_empty_stream(file);
        return result;
    }

    bool is_named = entry->is_linked && !entry_is(entry, TYPE_FOLDER);

    result = open_on_host(&file->handle,
                          is_named ? in_folder(entry->parent, entry->name, 0) : target(entry),
                          file->flags & ~(O_CREAT | O_EXCL), 0);
    host_require(result != -EEXIST);
    if (result == 0)
        result = take_node(&node, 0, NULL);
    if (result < 0)
        return result;
    result = node == entry->node ? 0 : -ESTALE;
    node_release(node);
    return result;
}

static long open(struct file *file)
{
    long result = file->handle ? 0 : open_again(file);

    /* The host opens a named pipe without waiting, and cannot say when a reader comes. */
    while (result == -ENXIO && entry_is(file->entry, TYPE_PIPE) && !(file->flags & O_NONBLOCK)) {
        current->is_woken = false;
        result = wait_until(clock_now() + 10 * MILLISECOND) == -EINTR ? -ERESTART_CALL
                                                                      : open_again(file);
    }
    if (result < 0)
        return result;
    if (entry_is(file->entry, TYPE_FOLDER) && !file->handle->is_inherited)
        file->operations = &folder_operations;
    else
        granted_file_begin(file);
    return 0;
}

static long refresh_at(struct node *node, uint64_t slot, bool is_held)
{
    long result = host_call(HOST_STAT, 0, slot);
    struct status status;

    host_require(result != -EBADF &&
                 (!is_held || (result != -ENOTDIR && result != -ENAMETOOLONG && result != -ELOOP)));
    if (result < 0)
        return result;
    host_take_status(&status, is_held ? node_type(node) : 0);
    if ((status.mode & TYPE_MASK) != node_type(node) ||
        (!is_held && !is_same(&status, &node->status)))
        return -ESTALE;
    set_status(node, &status);
    return 0;
}

long granted_refresh(struct node *node, const struct handle *handle)
{
    host_give_name(0, "");
    return refresh_at(node, handle_slot(handle), true);
}

static long refresh(struct entry *entry)
{
    return refresh_at(entry->node, target(entry), handle_of(entry->node));
}

static long access(struct entry *entry, unsigned wanted)
{
    return host_call(HOST_ACCESS, 0, target(entry), wanted);
}

static long change(struct entry *entry, const struct change *wish)
{
    if (wish->kind == CHANGE_MODE)
        return host_call(HOST_CHMOD, 0, target(entry), wish->mode);
    if (wish->kind == CHANGE_OWNER)
        return host_call(HOST_CHOWN, 0, target(entry), wish->user, wish->group);
    host_give_record(wish->times, sizeof(wish->times));
    return host_call(HOST_TOUCH, 0, target(entry));
}

static long describe_system(struct entry *entry, struct system_status *status)
{
    long result = host_call(HOST_STATFS, 0, target(entry));

    if (result < 0)
        return result;
    host_copy_in(status, host->record, sizeof(*status));
    host_require(status->block_size > 0 && status->fragment_size > 0 && status->name_length >= 0);
    return 0;
}

static void destroy(struct node *node)
{
    if (own(node)->is_indexed)
        tree_remove(&nodes, &own(node)->branch);
    handle_release(own(node)->folder);
}

static const struct node_operations granted_operations = {
    .is_hosts = true,
    .is_volatile = true,
    .access = access,
    .lookup = lookup,
    .create = create,
    .link = link,
    .remove = remove,
    .rename = rename,
    .list = list,
    .read_link = read_link,
    .open = open,
    .refresh = refresh,
    .change = change,
    .describe_system = describe_system,
    .destroy = destroy,
};

long granted_root(unsigned index, struct node **root, char place[PATH_SIZE])
{
    struct handle *handle = handle_new();
    long result = handle
                      ? handle_settle(&handle, host_call(HOST_GRANT, 0, handle_slot(handle), index))
                      : -ENOMEM;

    if (result < 0)
        return result;
    host_take_path(place, host->data);
    return take_node(root, TYPE_FOLDER, handle);
}

struct file *granted_stream(unsigned number, unsigned flags)
{
    static const char *const names[] = {"stdin", "stdout", "stderr"};
    struct status status;

    host_require(!(flags & ~STREAM_FLAGS));
    host_give_name(0, "");
    if (host_call(HOST_STAT, 0, number) < 0)
        return NULL;
    host_take_status(&status, 0);

    unsigned type = status.mode & TYPE_MASK;
    struct file *file = file_new(flags);

    if (!file || !(file->handle = handle_inherit(number)) ||
        !(file->entry =
              entry_new(NULL,
                        type == TYPE_PIPE     ? "pipe"
                        : type == TYPE_SOCKET ? "socket"
                                              : names[number],
                        node_new(sizeof(struct granted_node), &granted_operations, 0, 0)))) {
        file_release(file);
        return NULL;
    }
    set_status(file_node(file), &status);
    granted_file_begin(file);
    return file;
}
