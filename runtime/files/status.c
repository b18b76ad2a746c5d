/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading and changing what is known about a file. */
#include "runtime/files/status.h"

#include <asm-generic/stat.h>
#include <asm-generic/statfs.h>
#include <linux/stat.h>

#include "runtime/files/calls.h"
#include "runtime/launch.h"
#include "runtime/memory/user.h"
#include "runtime/process.h"

#define TYPE_BITS      0170000
#define TYPE_FOLDER    0040000
#define MEASURED_MODE  0100444
#define DEVICE_MODE    0020666
#define MEMORY_DEVICES 0x100
#define MAY_WRITE      2
#define MAY_EXECUTE    1
#define TIME_IS_NOW    ((1L << 30) - 1)
/* The C library allocates a buffer of a file's block size. */
#define BLOCK_SIZE_MAX 0x10000

static struct stat describe(const struct builtin *builtin)
{
    bool measured = builtin->kind == BUILTIN_MEASURED;

    return (struct stat){
        .st_ino = measured ? MEMORY_DEVICES + builtin->number : builtin->number,
        .st_mode = measured ? MEASURED_MODE : DEVICE_MODE,
        .st_nlink = 1,
        .st_uid = process.user,
        .st_gid = process.group,
        .st_rdev = measured ? 0 : MEMORY_DEVICES + builtin->number,
        .st_size = (long)builtin->size,
        .st_blksize = LAUNCH_PAGE,
        .st_blocks = (long)page_up(builtin->size) / 512,
    };
}

static long ask_host(enum operation operation, const struct target *target, uint64_t most)
{
    return host_call(operation, most, target->slot, target->flags);
}

static long get_status(struct stat *status, const struct target *target)
{
    if (target->builtin) {
        *status = describe(target->builtin);
        return 0;
    }

    long result = ask_host(HOST_STAT, target, 0);

    if (result < 0)
        return result;
    host_copy_in(status, host->record, sizeof(*status));
    host_require(status->st_size >= 0 && status->st_blocks >= 0 && status->st_blksize > 0 &&
                 status->st_mode <= UINT16_MAX && status->st_atime_nsec < NANOSECONDS &&
                 status->st_mtime_nsec < NANOSECONDS && status->st_ctime_nsec < NANOSECONDS);
    status->st_blksize = (int)smaller(status->st_blksize, BLOCK_SIZE_MAX);
    return target->is_above_builtin && (status->st_mode & TYPE_BITS) != TYPE_FOLDER ? -ENOTDIR : 0;
}

long status_require_folder(const struct target *target)
{
    struct stat status;
    long result = get_status(&status, target);

    return result == 0 && (status.st_mode & TYPE_BITS) != TYPE_FOLDER ? -ENOTDIR : result;
}

static long write_stat(const struct target *target, const uint64_t *a)
{
    struct stat status;
    long result = get_status(&status, target);

    return result < 0 ? result : user_write(a[0], &status, sizeof(status));
}

static uint32_t major_of(uint64_t device)
{
    return device >> 8 & 0xFFF;
}

static uint32_t minor_of(uint64_t device)
{
    return (device & 0xFF) | (device >> 12 & 0xFFF00);
}

static long write_statx(const struct target *target, const uint64_t *a)
{
    struct stat status;
    long result = get_status(&status, target);

    if (result < 0)
        return result;

    struct statx extended = {
        .stx_mask = STATX_BASIC_STATS,
        .stx_blksize = status.st_blksize,
        .stx_nlink = status.st_nlink,
        .stx_uid = status.st_uid,
        .stx_gid = status.st_gid,
        .stx_mode = status.st_mode,
        .stx_ino = status.st_ino,
        .stx_size = status.st_size,
        .stx_blocks = status.st_blocks,
        .stx_atime = {.tv_sec = status.st_atime, .tv_nsec = status.st_atime_nsec},
        .stx_ctime = {.tv_sec = status.st_ctime, .tv_nsec = status.st_ctime_nsec},
        .stx_mtime = {.tv_sec = status.st_mtime, .tv_nsec = status.st_mtime_nsec},
        .stx_rdev_major = major_of(status.st_rdev),
        .stx_rdev_minor = minor_of(status.st_rdev),
        .stx_dev_major = major_of(status.st_dev),
        .stx_dev_minor = minor_of(status.st_dev),
    };

    return user_write(a[0], &extended, sizeof(extended));
}

static long write_statfs(const struct target *target, const uint64_t *a)
{
    struct statfs system = {.f_bsize = LAUNCH_PAGE, .f_namelen = UINT8_MAX};

    if (!target->builtin) {
        long result = ask_host(HOST_STATFS, target, 0);

        if (result < 0)
            return result;
        host_copy_in(&system, host->record, sizeof(system));
        host_require(system.f_bsize > 0 && system.f_frsize >= 0 && system.f_namelen >= 0 &&
                     system.f_namelen < PATH_SIZE);
    }
    return user_write(a[0], &system, sizeof(system));
}

static long check_access(const struct target *target, const uint64_t *a)
{
    if (!target->builtin)
        return host_call(HOST_ACCESS, 0, target->slot, target->flags, (uint32_t)a[0]);
    if (a[0] & MAY_EXECUTE)
        return -EACCES;
    return (a[0] & MAY_WRITE) && target->builtin->kind == BUILTIN_MEASURED ? -EROFS : 0;
}

static long read_link(const struct target *target, const uint64_t *a)
{
    char text[PATH_SIZE];
    int capacity = (int)a[1];
    long size = target->builtin || target->is_above_builtin || capacity <= 0
                    ? -EINVAL
                    : ask_host(HOST_READLINK, target, PATH_SIZE - 1);

    if (size < 0)
        return size;
    host_copy_in(text, host->data, size);
    host_require(size > 0 && !memchr(text, '\0', size));
    size = size < capacity ? size : capacity;
    return user_write(a[0], text, size) < 0 ? -EFAULT : size;
}

static long change(enum operation operation, const struct target *target, uint32_t first,
                   uint32_t second)
{
    return target->builtin ? -EROFS
                           : host_call(operation, 0, target->slot, target->flags, first, second);
}

static long change_mode(const struct target *target, const uint64_t *a)
{
    return change(HOST_CHMOD, target, a[0], 0);
}

static long change_owner(const struct target *target, const uint64_t *a)
{
    return change(HOST_CHOWN, target, a[0], a[1]);
}

static long change_times(const struct target *target, const uint64_t *a)
{
    int64_t times[4] = {0, TIME_IS_NOW, 0, TIME_IS_NOW};

    if (a[0] && user_read(times, a[0], sizeof(times)) < 0)
        return -EFAULT;
    memcpy(host->record, times, sizeof(times));
    return change(HOST_TOUCH, target, 0, 0);
}

/* Each of the functions above gets the arguments that follow those which name its target. */
typedef long target_work(const struct target *target, const uint64_t *a);

static long on_target(target_work *work, uint64_t descriptor, uint64_t path, uint64_t flags,
                      const uint64_t *rest)
{
    struct target target;
    long result = path_take_target(&target, (int)descriptor, path, flags);

    return result < 0 ? result : work(&target, rest);
}

static long on_descriptor(target_work *work, const uint64_t *a)
{
    return (int)a[0] < 0 ? -EBADF : on_target(work, a[0], 0, AT_EMPTY_PATH, a + 1);
}

long status_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_fstat:
        return on_descriptor(write_stat, a);
    case __NR_newfstatat:
        return on_target(write_stat, a[0], a[1], a[3], a + 2);
    case __NR_statx:
        return on_target(write_statx, a[0], a[1], a[2], a + 4);
    case __NR_fstatfs:
        return on_descriptor(write_statfs, a);
    case __NR_statfs:
        return on_target(write_statfs, AT_FDCWD, a[0], 0, a + 1);
    case __NR_faccessat:
        return on_target(check_access, a[0], a[1], 0, a + 2);
    case __NR_faccessat2:
        return on_target(check_access, a[0], a[1], a[3], a + 2);
    case __NR_readlinkat:
        return on_target(read_link, a[0], a[1], AT_SYMLINK_NOFOLLOW, a + 2);
    case __NR_fchmod:
        return on_descriptor(change_mode, a);
    case __NR_fchmodat:
        return on_target(change_mode, a[0], a[1], 0, a + 2);
    case __NR_fchown:
        return on_descriptor(change_owner, a);
    case __NR_fchownat:
        return on_target(change_owner, a[0], a[1], a[4], a + 2);
    case __NR_utimensat:
        return on_target(change_times, a[0], a[1], a[1] ? a[3] : AT_EMPTY_PATH, a + 2);
    default:
        return NOT_SERVED;
    }
}
