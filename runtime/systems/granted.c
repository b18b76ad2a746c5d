/* SPDX-License-Identifier: BSD-2-Clause */
/* The one node for each of the host's files, and its status. */
#include "runtime/systems/granted_parts.h"

#define STREAM_FLAGS                                                                               \
    (O_ACCMODE | STATUS_FLAGS | O_SYNC | O_DIRECT | O_LARGEFILE | O_DIRECTORY | O_NOFOLLOW |       \
     O_PATH | __O_TMPFILE | FASYNC)

static const struct node_operations granted_operations;
static struct tree nodes;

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

long granted_take_node(struct node **found, unsigned type, struct handle *folder)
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

const struct handle *granted_handle_of(const struct node *node)
{
    const struct file *file = LIST_FIRST(&granted(node)->files, struct file, link);

    return granted(node)->folder ? granted(node)->folder : file ? file->handle : NULL;
}

uint64_t granted_in_folder(const struct entry *folder, const char *name, unsigned index)
{
    host_give_name(index, name);
    return granted_is(folder->node) && granted(folder->node)->folder
               ? handle_slot(granted(folder->node)->folder)
               : SLOTS;
}

uint64_t granted_target(const struct entry *entry)
{
    const struct handle *handle = granted_handle_of(entry->node);

    if (!handle && entry->is_linked)
        return granted_in_folder(entry->parent, entry->name, 0);
    host_give_name(0, "");
    return handle ? handle_slot(handle) : SLOTS;
}

/* Nothing holds a socket's file on the host, which may give its number to the next one. */
long granted_note_removal(const struct entry *entry, long result)
{
    struct granted_node *node = granted(entry->node);

    if (result == 0 && entry_is(entry, TYPE_SOCKET) && node->is_indexed &&
        node->node.status.links <= 1) {
        tree_remove(&nodes, &node->branch);
        node->is_indexed = false;
    }
    return result;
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

/* An fstat straight after the opening may as well have come with it. */
static long refresh(struct entry *entry)
{
    if (host_last_topic == entry->node &&
        clock_now() < granted(entry->node)->opened_after + MILLISECOND)
        return 0;
    return refresh_at(entry->node, granted_target(entry), granted_handle_of(entry->node));
}

static long access(struct entry *entry, unsigned wanted)
{
    return host_call(HOST_ACCESS, 0, granted_target(entry), wanted);
}

static long change(struct entry *entry, const struct change *wish)
{
    if (wish->kind == CHANGE_MODE)
        return host_call(HOST_CHMOD, 0, granted_target(entry), wish->mode);
    if (wish->kind == CHANGE_OWNER)
        return host_call(HOST_CHOWN, 0, granted_target(entry), wish->user, wish->group);
    host_give_record(wish->times, sizeof(wish->times));
    return host_call(HOST_TOUCH, 0, granted_target(entry));
}

static long describe_system(struct entry *entry, struct system_status *status)
{
    long result = host_call(HOST_STATFS, 0, granted_target(entry));

    if (result < 0)
        return result;
    host_copy_in(status, host->record, sizeof(*status));
    host_require(status->block_size > 0 && status->fragment_size > 0 && status->name_length >= 0);
    return 0;
}

static void destroy(struct node *node)
{
    if (granted(node)->is_indexed)
        tree_remove(&nodes, &granted(node)->branch);
    handle_release(granted(node)->folder);
}

static const struct node_operations granted_operations = {
    .is_hosts = true,
    .is_volatile = true,
    .access = access,
    .lookup = granted_lookup,
    .lookup_to_open = granted_lookup_to_open,
    .create = granted_create,
    .link = granted_link,
    .remove = granted_remove,
    .rename = granted_rename,
    .list = granted_list,
    .read_link = granted_read_link,
    .open = granted_open,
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
    return granted_take_node(root, TYPE_FOLDER, handle);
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
