/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/kinds/pipe.h"

#include <asm-generic/ioctls.h>
#include <linux/magic.h>

#include "runtime/memory/heap.h"

#define PAGES_USUAL 16
#define PAGES_MAX   256
#define ATOMIC_SIZE 4096

/* A ring of frames, each of which is there only while it holds bytes. */
struct pipe {
    struct wait_queue queue;
    uint64_t read;
    uint64_t written;
    size_t page_count;
    uint8_t **pages;  /* twice as many, so that a frame never holds both the first and last bytes */
    unsigned ends[2]; /* readers, writers */
    uint64_t openings[2];
};

static size_t waiting(const struct pipe *pipe)
{
    return pipe->written - pipe->read;
}

static size_t room(const struct pipe *pipe)
{
    return pipe->page_count * PAGE_SIZE - waiting(pipe);
}

static uint8_t **page_at(const struct pipe *pipe, uint64_t place)
{
    return &pipe->pages[place / PAGE_SIZE & (2 * pipe->page_count - 1)];
}

static long read_pipe(struct file *file, struct io *io)
{
    struct pipe *pipe = file_node(file)->special;
    uint64_t start = pipe->read;

    if (io->left == 0 || waiting(pipe) == 0)
        return io->left > 0 && pipe->ends[1] ? -EAGAIN : 0;
    for (size_t part = 1, moved = 1; moved == part && io->left > 0 && waiting(pipe) > 0;) {
        uint8_t **page = page_at(pipe, pipe->read);

        part = smaller(waiting(pipe), PAGE_SIZE - pipe->read % PAGE_SIZE);
        moved = io_give(io, *page + pipe->read % PAGE_SIZE, part);
        pipe->read += moved;
        if (moved > 0 && (pipe->read % PAGE_SIZE == 0 || waiting(pipe) == 0)) {
            frame_release(*page);
            *page = NULL;
        }
    }

    size_t done = pipe->read - start;

    if (waiting(pipe) == 0)
        pipe->read = pipe->written = 0;
    if (room(pipe) >= ATOMIC_SIZE)
        wait_queue_wake(&pipe->queue, WRITABLE);
    return io_result(done, -EFAULT);
}

static long write_pipe(struct file *file, struct io *io)
{
    struct pipe *pipe = file_node(file)->special;
    uint64_t start = pipe->written;
    long error = -EFAULT;

    if (io->left == 0 || !pipe->ends[0])
        return io->left > 0 ? -EPIPE : 0;
    if (room(pipe) < (io->left <= ATOMIC_SIZE ? io->left : 1))
        return -EAGAIN;
    for (size_t part = 1, moved = 1; moved == part && io->left > 0 && room(pipe) > 0;) {
        uint8_t **page = page_at(pipe, pipe->written);

        if (!*page && !(*page = frame_take_dirty())) {
            error = waiting(pipe) > 0 ? -EAGAIN : -ENOMEM;
            break;
        }
        part = smaller(room(pipe), PAGE_SIZE - pipe->written % PAGE_SIZE);
        moved = io_take(io, *page + pipe->written % PAGE_SIZE, part);
        pipe->written += moved;
        if (moved == 0 && (pipe->written % PAGE_SIZE == 0 || waiting(pipe) == 0)) {
            frame_release(*page);
            *page = NULL;
        }
    }
    wait_queue_wake(&pipe->queue, READABLE);
    return io_result(pipe->written - start, error);
}

static unsigned poll_pipe(struct file *file)
{
    const struct pipe *pipe = file_node(file)->special;
    /* A reader of a named pipe sees no hang-up before the first writer. */
    bool had_writer = pipe->openings[1] != (uintptr_t)file->data;
    unsigned ready = 0;

    if (file_may_read(file))
        ready |= (waiting(pipe) ? READABLE : 0) | (!pipe->ends[1] && had_writer ? POLLHUP : 0);
    if (file_may_write(file))
        ready |= (room(pipe) >= ATOMIC_SIZE ? WRITABLE : 0) | (pipe->ends[0] ? 0 : POLLERR);
    return ready;
}

static long resize(struct pipe *pipe, uint64_t size)
{
    struct pipe old = *pipe;
    size_t count = 1;

    if (size > PAGES_MAX * PAGE_SIZE)
        return size > INT32_MAX ? -EINVAL : -EPERM;
    while (count * PAGE_SIZE < size)
        count *= 2;
    if (count * PAGE_SIZE < waiting(pipe))
        return -EBUSY;

    uint8_t **pages = heap_take(2 * count * sizeof(*pages));

    if (!pages)
        return -ENOMEM;
    pipe->pages = pages;
    pipe->page_count = count;
    for (uint64_t place = page_down(old.read); place < old.written; place += PAGE_SIZE)
        *page_at(pipe, place) = *page_at(&old, place);
    heap_give(old.pages);
    wait_queue_wake(&pipe->queue, WRITABLE);
    return (long)(count * PAGE_SIZE);
}

static long control_pipe(struct file *file, unsigned command, uint64_t argument)
{
    struct pipe *pipe = file_node(file)->special;

    if (command == FIONREAD)
        return user_write(argument, &(int){(int)waiting(pipe)}, sizeof(int));
    if (command == F_SETPIPE_SZ)
        return resize(pipe, (uint32_t)argument);
    return command == F_GETPIPE_SZ ? (long)(pipe->page_count * PAGE_SIZE) : -ENOTTY;
}

static void close_pipe(struct file *file)
{
    struct pipe *pipe = file_node(file)->special;

    pipe->ends[0] -= file_may_read(file);
    pipe->ends[1] -= file_may_write(file);
    wait_queue_wake(&pipe->queue, ANY_EVENT);
    if (pipe->ends[0] || pipe->ends[1])
        return;
    for (size_t i = 0; i < 2 * pipe->page_count; i++)
        heap_give(pipe->pages[i]);
    heap_give(pipe->pages);
    heap_give(pipe);
    file_node(file)->special = NULL;
}

static const struct file_operations pipe_operations = {
    .read = read_pipe,
    .write = write_pipe,
    .poll = poll_pipe,
    .control = control_pipe,
    .close = close_pipe,
};

static long attach(struct file *file)
{
    struct pipe *pipe = file_node(file)->special;

    if (!pipe) {
        pipe = heap_take(sizeof(*pipe));
        if (!pipe || resize(pipe, PAGES_USUAL * PAGE_SIZE) < 0) {
            heap_give(pipe);
            return -ENOMEM;
        }
        file_node(file)->special = pipe;
    }
    file->operations = &pipe_operations;
    file->queue = &pipe->queue;
    file->data = (void *)(pipe->ends[1] ? 0 : pipe->openings[1]);
    pipe->ends[0] += file_may_read(file);
    pipe->ends[1] += file_may_write(file);
    pipe->openings[0] += file_may_read(file);
    pipe->openings[1] += file_may_write(file);
    wait_queue_wake(&pipe->queue, ANY_EVENT);
    return 0;
}

long pipe_open(struct file *file)
{
    bool other = file_may_read(file);
    long result = other || file_may_write(file) ? attach(file) : -EINVAL;
    struct pipe *pipe = file_node(file)->special;

    if (result < 0 || !file->entry->parent || pipe->ends[other])
        return result;
    if (file->flags & O_NONBLOCK)
        return file_may_read(file) ? 0 : -ENXIO;
    for (uint64_t seen = pipe->openings[other]; result == 0 && pipe->openings[other] == seen;)
        result = wait_on(&pipe->queue, ANY_EVENT, FOREVER);
    return restartable(result);
}

static const struct node_operations node_operations = {
    .type = PIPEFS_MAGIC,
    .open = pipe_open,
    .change = node_change,
};

long pipe_create(struct file *ends[2], unsigned flags)
{
    struct entry *entry SCOPED(entry_release_at) = entry_new(
        NULL, "pipe",
        node_new(sizeof(struct node), &node_operations, DEVICE_ANONYMOUS, TYPE_PIPE | 0600));
    long result = entry ? 0 : -ENOMEM;

    ends[0] = ends[1] = NULL;
    for (unsigned i = 0; i < 2 && result == 0; i++) {
        ends[i] = file_new(flags | (i ? O_WRONLY : O_RDONLY));
        if (ends[i])
            ends[i]->entry = entry_hold(entry);
        result = ends[i] ? attach(ends[i]) : -ENOMEM;
    }
    if (result < 0) {
        file_release(ends[0]);
        file_release(ends[1]);
    }
    return result;
}
