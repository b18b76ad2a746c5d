/* SPDX-License-Identifier: BSD-2-Clause */
/* Calls that tell or change what is known about a file. */
#include "runtime/calls/table.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/walk.h"
#include "runtime/memory/heap.h"

#define WALK_FLAGS        (AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH)
#define STATUS_WALK_FLAGS (WALK_FLAGS | AT_NO_AUTOMOUNT | AT_STATX_SYNC_TYPE)
#define BASIC_FIELDS      0x7FF
#define RESERVED_FIELD    (1U << 31)
#define TIME_NOW          ((1L << 30) - 1)
#define TIME_OMITTED      ((1L << 30) - 2)
/* Of statfs. */
#define SYSTEM_READ_ONLY   1
#define SYSTEM_FLAGS_VALID 0x20

/* struct statx */
struct extended_status {
    uint32_t fields;
    uint32_t block_size;
    uint64_t attributes;
    uint32_t links;
    uint32_t user;
    uint32_t group;
    uint32_t mode;
    uint64_t number;
    int64_t size;
    int64_t blocks;
    uint64_t known_attributes;
    struct __kernel_timespec accessed, born, changed, modified;
    uint32_t special_device[2];
    uint32_t device[2];
    uint64_t spare[14];
};

/* An open file, for the calls that take just a descriptor. */
#define OPEN_FILE(number) ((int)(number) < 0 ? -1 : (int)(number)), 0, AT_EMPTY_PATH

static long describe(int folder, uint64_t path, unsigned flags, struct status *status)
{
    WALK(walk);
    long result =
        flags & ~STATUS_WALK_FLAGS ? -EINVAL : walk_to_existing(&walk, folder, path, flags);

    return result < 0 ? result : node_describe(walk.entry, walk.is_fresh, status);
}

static long give_status(int folder, uint64_t path, unsigned flags, uint64_t address)
{
    struct status status;
    long result = describe(folder, path, flags, &status);

    return result < 0 ? result : user_write(address, &status, sizeof(status));
}
SERVE(fstat, "dx", give_status(OPEN_FILE(a[0]), a[1]));
SERVE(newfstatat, "dsxx", give_status((int)a[0], a[1], a[3], a[2]));

#define DEVICE_PARTS(device)                                                                       \
    {                                                                                              \
        (device) >> 8 & 0xFFF, ((device)&0xFF) | ((device) >> 12 & 0xFFF00)                        \
    }

static long give_extended(int folder, uint64_t path, unsigned flags, unsigned fields,
                          uint64_t address)
{
    struct status status;
    long result = (fields & RESERVED_FIELD) || (flags & AT_STATX_SYNC_TYPE) == AT_STATX_SYNC_TYPE
                      ? -EINVAL
                      : describe(folder, path, flags, &status);

    if (result < 0)
        return result;

    const struct extended_status extended = {
        .fields = BASIC_FIELDS,
        .block_size = status.block_size,
        .links = status.links,
        .user = status.user,
        .group = status.group,
        .mode = status.mode,
        .number = status.number,
        .size = status.size,
        .blocks = status.blocks,
        .accessed = status.accessed,
        .changed = status.changed,
        .modified = status.modified,
        .special_device = DEVICE_PARTS(status.special_device),
        .device = DEVICE_PARTS(status.device),
    };

    return user_write(address, &extended, sizeof(extended));
}
SERVE(statx, "dsxxx", give_extended((int)a[0], a[1], a[2], a[3], a[4]));

static long give_system(int folder, uint64_t path, unsigned flags, uint64_t address)
{
    WALK(walk);
    long result = walk_to_existing(&walk, folder, path, flags);

    if (result < 0)
        return result;

    const struct node_operations *operations = walk.entry->node->operations;
    struct system_status status = {
        .type = operations->type,
        .block_size = PAGE_SIZE,
        .fragment_size = PAGE_SIZE,
        .name_length = NAME_SIZE - 1,
        .flags = SYSTEM_FLAGS_VALID | (operations->change ? 0 : SYSTEM_READ_ONLY),
    };

    result = operations->describe_system ? operations->describe_system(walk.entry, &status) : 0;
    return result < 0 ? result : user_write(address, &status, sizeof(status));
}
SERVE(statfs, "sx", give_system(AT_FDCWD, a[0], 0, a[1]));
SERVE(fstatfs, "dx", give_system(OPEN_FILE(a[0]), a[1]));

static void swap_identities(struct heritage *has)
{
    has->user = (struct identity){has->user.effective, has->user.real, has->user.saved};
    has->group = (struct identity){has->group.effective, has->group.real, has->group.saved};
}

static long check_access(int folder, uint64_t path, unsigned wanted, unsigned flags)
{
    WALK(walk);

    if (wanted > (MAY_READ | MAY_WRITE | MAY_EXECUTE) || (flags & ~(WALK_FLAGS | AT_EACCESS)))
        return -EINVAL;
    if (!(flags & AT_EACCESS))
        swap_identities(&current->process->has);

    long result = walk_to_existing(&walk, folder, path, flags);
    const struct node *node = result == 0 && wanted ? walk.entry->node : NULL;

    if (node)
        result = node->operations->access ? node->operations->access(walk.entry, wanted)
                                          : node_permit(node, wanted);
    if (!(flags & AT_EACCESS))
        swap_identities(&current->process->has);
    return result;
}
SERVE(faccessat, "dsx", check_access((int)a[0], a[1], a[2], 0));
SERVE(faccessat2, "dsxx", check_access((int)a[0], a[1], a[2], a[3]));

static long read_link(int folder, uint64_t path, uint64_t address, int size)
{
    WALK(walk);
    long result = size <= 0 ? -EINVAL
                  : !path   ? -EFAULT
                            : walk_to_existing(&walk, folder, path, WALK_FLAGS);

    if (result < 0 || !entry_is(walk.entry, TYPE_LINK))
        return result < 0 ? result : walk.name[0] || walk.entry == root_entry ? -EINVAL : -ENOENT;

    char *text SCOPED(heap_give_at) = heap_take_dirty(PATH_SIZE);

    result = text ? walk.entry->node->operations->read_link(walk.entry, text) : -ENOMEM;
    result = result > size ? size : result;
    return result > 0 && user_write(address, text, result) < 0 ? -EFAULT : result;
}
SERVE(readlinkat, "dsxd", read_link((int)a[0], a[1], a[2], (int)a[3]));

static long change(int folder, uint64_t path, unsigned flags, struct change wish)
{
    const struct file *file = path ? NULL : descriptor_peek(folder);
    WALK(walk);
    long result = flags & ~WALK_FLAGS              ? -EINVAL
                  : file && (file->flags & O_PATH) ? -EBADF
                                                   : walk_to_existing(&walk, folder, path, flags);

    if (result < 0)
        return result;
    if (wish.kind == CHANGE_MODE && entry_is(walk.entry, TYPE_LINK))
        return -EOPNOTSUPP;

    const struct node_operations *operations = walk.entry->node->operations;

    return operations->change        ? operations->change(walk.entry, &wish)
           : operations->is_measured ? -EROFS
                                     : -EPERM;
}

#define MODE(value)      ((struct change){.kind = CHANGE_MODE, .mode = (value)&MODE_MASK})
#define OWNER(who, with) ((struct change){.kind = CHANGE_OWNER, .user = (who), .group = (with)})

SERVE(fchmod, "dx", change(OPEN_FILE(a[0]), MODE(a[1])));
SERVE(fchmodat, "dsx", change((int)a[0], a[1], 0, MODE(a[2])));
SERVE(fchmodat2, "dsxx", change((int)a[0], a[1], a[3], MODE(a[2])));
SERVE(fchown, "ddd", change(OPEN_FILE(a[0]), OWNER(a[1], a[2])));
SERVE(fchownat, "dsddx", change((int)a[0], a[1], a[4], OWNER(a[2], a[3])));

static long change_times(int folder, uint64_t path, uint64_t times, unsigned flags)
{
    struct change wish = {.kind = CHANGE_TIMES, .times = {{0, TIME_NOW}, {0, TIME_NOW}}};

    if (user_read_optional(wish.times, times, sizeof(wish.times)) < 0 ||
        (!path && folder == AT_FDCWD))
        return -EFAULT;
    if (wish.times[0].tv_nsec == TIME_OMITTED && wish.times[1].tv_nsec == TIME_OMITTED)
        return 0;
    for (size_t i = 0; i < COUNT_OF(wish.times); i++)
        if ((uint64_t)wish.times[i].tv_nsec >= NANOSECONDS && wish.times[i].tv_nsec != TIME_NOW &&
            wish.times[i].tv_nsec != TIME_OMITTED)
            return -EINVAL;
    return path    ? change(folder, path, flags, wish)
           : flags ? -EINVAL
                   : change(OPEN_FILE(folder), wish);
}
SERVE(utimensat, "dsxx", change_times((int)a[0], a[1], a[2], a[3]));

/* As on a file system without extended attributes. */
static long refuse_attributes(int folder, uint64_t path, unsigned flags, long result)
{
    WALK(walk);
    long error = walk_to_existing(&walk, folder, path, flags);

    return error < 0 ? error : result;
}

#define SERVE_ATTRIBUTES(verb, result)                                                             \
    SERVE(verb##xattr, "s", refuse_attributes(AT_FDCWD, a[0], 0, result));                         \
    SERVE(l##verb##xattr, "s", refuse_attributes(AT_FDCWD, a[0], AT_SYMLINK_NOFOLLOW, result));    \
    SERVE(f##verb##xattr, "d", refuse_attributes(OPEN_FILE(a[0]), result))

SERVE_ATTRIBUTES(get, -EOPNOTSUPP);
SERVE_ATTRIBUTES(set, -EOPNOTSUPP);
SERVE_ATTRIBUTES(remove, -EOPNOTSUPP);
SERVE_ATTRIBUTES(list, 0);
