/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading, writing, seeking and listing. */
#include "runtime/files/calls.h"
#include "runtime/files/transfer.h"
#include "runtime/memory/user.h"

#define LISTING_MAX 8192

enum {
    SEEK_FROM_START,
    SEEK_FROM_HERE,
    SEEK_FROM_END
};

struct directory_entry {
    uint64_t inode;
    int64_t next;
    uint16_t size;
    uint8_t type;
    char name[];
};

enum {
    PLAIN = 0,
    VECTOR = 1,
    POSITIONED = 2
};

static inline long move(enum operation operation, const uint64_t *a, unsigned form)
{
    struct transfer transfer =
        transfer_single(operation, file_of((int)a[0]), a[1], form & VECTOR ? 0 : a[2]);
    long result = form & VECTOR ? transfer_use_vector(&transfer, a[1], a[2]) : 0;

    if (result < 0)
        return result;
    if (form & POSITIONED) {
        if (a[3] > INT64_MAX - TRANSFER_MAX)
            return -EINVAL;
        transfer.offset = (int64_t)a[3];
    }
    return operation == HOST_READ ? transfer_in(&transfer) : transfer_out(&transfer);
}

static long seek_builtin(struct file *file, int64_t offset, unsigned whence)
{
    int64_t origins[] = {0, file->position, (int64_t)file->builtin->size};

    if (file->builtin->kind != BUILTIN_MEASURED)
        return 0;
    if (whence > SEEK_FROM_END || __builtin_add_overflow(origins[whence], offset, &offset) ||
        offset < 0)
        return -EINVAL;
    file->position = offset;
    return offset;
}

static long seek(struct file *file, int64_t offset, unsigned whence)
{
    if (!file || file->builtin)
        return file ? seek_builtin(file, offset, whence) : -EBADF;

    long result = host_call(HOST_SEEK, INT64_MAX, file_slot(file), offset, whence);

    /* Devices such as /dev/null stay at 0. */
    host_require(result <= 0 || whence != SEEK_FROM_START || result == offset);
    return result;
}

static long send_measured(const struct file *to, struct file *from, int64_t offset, size_t size)
{
    uint64_t start = smaller(offset == AT_POSITION ? from->position : offset, from->builtin->size);

    size = smaller(smaller(size, from->builtin->size - start), host_capacity);
    memcpy(host->data, from->builtin->bytes + start, size);

    long result = host_call(HOST_WRITE, size, file_slot(to), size, AT_POSITION);

    if (result > 0 && offset == AT_POSITION)
        from->position += result;
    return result;
}

/* Between two of the host's files, the bytes never enter the enclave. */
static long send_file(const struct file *to, struct file *from, uint64_t offset_address,
                      size_t size)
{
    int64_t offset = AT_POSITION;

    if (!to || !from)
        return -EBADF;
    if (offset_address && user_read(&offset, offset_address, sizeof(offset)) < 0)
        return -EFAULT;
    if ((offset_address && (uint64_t)offset > INT64_MAX - TRANSFER_MAX) || to->builtin ||
        (from->builtin && from->builtin->kind != BUILTIN_MEASURED))
        return -EINVAL;
    size = smaller(size, TRANSFER_MAX);

    long result = from->builtin ? send_measured(to, from, offset, size)
                                : host_call(HOST_SEND_FILE, size, file_slot(to), file_slot(from),
                                            offset, size);

    if (result < 0)
        return transfer_check_pipe(result);
    offset += result;
    return user_write_optional(offset_address, &offset, sizeof(offset)) < 0 ? -EFAULT : result;
}

/* A name with a slash in it would lead a program that walks a tree out of that tree. */
static bool is_listing(const uint8_t *bytes, size_t size)
{
    const size_t fixed = offsetof(struct directory_entry, name);

    while (size > fixed) {
        const struct directory_entry *entry = (const void *)bytes;

        if (entry->size <= fixed || entry->size > size || entry->size % sizeof(uint64_t) != 0)
            return false;

        size_t length = strnlen(entry->name, entry->size - fixed);

        if (length == 0 || length == entry->size - fixed || length > UINT8_MAX ||
            memchr(entry->name, '/', length))
            return false;
        bytes += entry->size;
        size -= entry->size;
    }
    return size == 0;
}

static __attribute__((noinline)) long list(const struct file *file, uint64_t address,
                                           uint32_t capacity)
{
    _Alignas(struct directory_entry) uint8_t listing[LISTING_MAX];

    if (!file || file->builtin)
        return file ? -ENOTDIR : -EBADF;
    capacity = smaller(capacity, sizeof(listing));

    long size = host_call(HOST_LIST, capacity, file_slot(file), capacity);

    if (size < 0)
        return size;
    host_copy_in(listing, host->data, size);
    host_require(is_listing(listing, size));
    return user_write(address, listing, size) < 0 ? -EFAULT : size;
}

long io_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_read:
        return move(HOST_READ, a, PLAIN);
    case __NR_write:
        return move(HOST_WRITE, a, PLAIN);
    case __NR_readv:
        return move(HOST_READ, a, VECTOR);
    case __NR_writev:
        return move(HOST_WRITE, a, VECTOR);
    case __NR_pread64:
        return move(HOST_READ, a, POSITIONED);
    case __NR_pwrite64:
        return move(HOST_WRITE, a, POSITIONED);
    case __NR_preadv:
        return move(HOST_READ, a, VECTOR | POSITIONED);
    case __NR_pwritev:
        return move(HOST_WRITE, a, VECTOR | POSITIONED);
    case __NR_lseek:
        return seek(file_of((int)a[0]), (int64_t)a[1], a[2]);
    case __NR_sendfile:
        return send_file(file_of((int)a[0]), file_of((int)a[1]), a[2], a[3]);
    case __NR_getdents64:
        return list(file_of((int)a[0]), a[1], a[2]);
    default:
        return NOT_SERVED;
    }
}
