/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/devices.h"

#include <linux/magic.h>

#include "lib/crypto/wipe.h"
#include "runtime/machine/random.h"

#define MAJOR_ONE 0x100
/* One call gives no more, so that other threads are not kept waiting for long. */
#define RANDOM_MAX (32UL << 20)

long device_give_random(struct io *io)
{
    uint8_t block[256];
    size_t done = 0;
    long error = 0;

    while (io->left > 0 && done < RANDOM_MAX && !error) {
        size_t size = smaller(io->left, sizeof(block));
        size_t moved = random_fill(block, size) ? io_give(io, block, size) : (error = -EIO, 0);

        done += moved;
        error = error ? error : moved < size ? -EFAULT : 0;
    }
    wipe(block, sizeof(block));
    return io_result(done, error);
}

static enum memory_device device_of(const struct file *file)
{
    return file_node(file)->status.special_device - MAJOR_ONE;
}

static long read_device(struct file *file, struct io *io)
{
    if (device_of(file) == DEVICE_NULL || io->left == 0)
        return 0;
    if (device_of(file) >= DEVICE_RANDOM)
        return device_give_random(io);
    return io_result(io_give_zeros(io, io->left), -EFAULT);
}

static long write_device(struct file *file, struct io *io)
{
    size_t size = io->left;

    if (device_of(file) == DEVICE_FULL)
        return -ENOSPC;
    io_skip(io, size);
    return (long)size;
}

static long seek_device(struct file *file, int64_t offset, int whence)
{
    (void)file, (void)offset, (void)whence;
    return 0;
}

static const struct file_operations device_operations = {
    .read = read_device,
    .write = write_device,
    .seek = seek_device,
};

bool device_is_zero(const struct file *file)
{
    return file->operations == &device_operations && device_of(file) == DEVICE_ZERO;
}

static long open_device(struct file *file)
{
    file->operations = &device_operations;
    return 0;
}

static const struct node_operations node_operations = {.type = TMPFS_MAGIC, .open = open_device};

struct node *device_node(enum memory_device device)
{
    struct node *node =
        node_new(sizeof(*node), &node_operations, DEVICE_PLACES, TYPE_CHARACTER | 0666);

    if (node)
        node->status.special_device = MAJOR_ONE + device;
    return node;
}
