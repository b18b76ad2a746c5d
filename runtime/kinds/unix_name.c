/* SPDX-License-Identifier: BSD-2-Clause */
/* The names of Unix sockets: paths, and abstract ones. */
#include "runtime/files/names.h"
#include "runtime/kinds/unix_parts.h"

#define PATH_START sizeof(uint16_t)

static struct list abstract_names;

/* A path ends at its first zero, which it need not have. */
static long take_name(struct unix_name *name, char path[ADDRESS_MAX], const struct address *address)
{
    if (address->size <= PATH_START || address->size > UNIX_ADDRESS_MAX ||
        address->family != FAMILY_UNIX)
        return -EINVAL;
    memset(path, 0, ADDRESS_MAX);
    memcpy(path, address->bytes + PATH_START, address->size - PATH_START);
    *name = (struct unix_name){
        .size = *path ? smaller(PATH_START + strlen(path) + 1, UNIX_ADDRESS_MAX) : address->size};
    memcpy(name->bytes, address->bytes, smaller(name->size, address->size));
    return 0;
}

static struct unix_socket *find_abstract(const struct unix_name *name, int type)
{
    LIST_EACH (socket, &abstract_names, struct unix_socket, link)
        if (socket->type == type && memcmp(&socket->name, name, sizeof(*name)) == 0)
            return socket;
    return NULL;
}

long unix_find(const struct address *address, int type, struct unix_socket **found)
{
    char path[ADDRESS_MAX];
    struct unix_name name;
    long result = take_name(&name, path, address);
    WALK(walk);

    if (result == 0 && *path)
        result = walk_path(&walk, current->process->folders->working, path, LINK_FOLLOWED);
    if (result == 0 && *path)
        result = walk.entry ? node_permit(walk.entry->node, MAY_WRITE) : -ENOENT;
    if (result < 0)
        return result;
    *found = !*path                              ? find_abstract(&name, type)
             : entry_is(walk.entry, TYPE_SOCKET) ? walk.entry->node->special
                                                 : NULL;
    return !*found ? -ECONNREFUSED : (*found)->type != type ? -EPROTOTYPE : 0;
}

static void choose_name(struct unix_name *name, int type)
{
    static unsigned last;

    do {
        *name = (struct unix_name){.size = PATH_START + 6, .bytes = {FAMILY_UNIX}};
        text_add(&(struct text){(char *)name->bytes + PATH_START + 1, 5, 0}, "%05x",
                 ++last & 0xFFFFF);
    } while (find_abstract(name, type));
}

long unix_bind(struct file *file, const struct address *address)
{
    struct unix_socket *socket = file->data;
    char path[ADDRESS_MAX] = "";
    struct unix_name name;
    long result = 0;
    WALK(walk);

    if (address->size == PATH_START && address->family == FAMILY_UNIX)
        choose_name(&name, socket->type);
    else
        result = take_name(&name, path, address);
    if (result < 0 || socket->name.size)
        return -EINVAL;
    if (!*path && find_abstract(&name, socket->type))
        return -EADDRINUSE;
    if (*path &&
        (result = walk_path(&walk, current->process->folders->working, path, LINK_IS_NAME)) == 0)
        result = name_create(&walk, (struct creation){.mode = TYPE_SOCKET | MODE_PERMISSIONS});
    if (result < 0 || (*path && walk.entry->node->special))
        return result == -EEXIST || result == 0 ? -EADDRINUSE : result;
    socket->name = name;
    if (*path) {
        socket->entry = entry_hold(walk.entry);
        socket->entry->node->special = socket;
    } else {
        list_append(&abstract_names, &socket->link);
    }
    return 0;
}

void unix_unbind(struct unix_socket *socket)
{
    if (socket->entry)
        socket->entry->node->special = NULL;
    LIST_EACH (named, &abstract_names, struct unix_socket, link)
        if (named == socket)
            list_remove(&abstract_names, &socket->link);
    entry_release(socket->entry);
}

void unix_give_name(struct address *address, const struct unix_name *name)
{
    address->size = larger(name->size, PATH_START);
    memcpy(address->bytes, name->bytes, address->size);
    address->family = FAMILY_UNIX;
}
