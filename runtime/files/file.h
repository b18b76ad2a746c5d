/* SPDX-License-Identifier: BSD-2-Clause */
/* An open file. Each kind has one table of operations. */
#ifndef RUNTIME_FILES_FILE_H
#define RUNTIME_FILES_FILE_H

#include "runtime/files/entry.h"
#include "runtime/files/handle.h"
#include "runtime/files/io.h"

#define READABLE     (POLLIN | POLLRDNORM)
#define WRITABLE     (POLLOUT | POLLWRNORM)
#define STATUS_FLAGS (O_APPEND | O_NONBLOCK | O_NOATIME)

enum {
    SEEK_FROM_START,
    SEEK_FROM_HERE,
    SEEK_FROM_END,
    SEEK_TO_DATA,
    SEEK_TO_HOLE
};

/* Of fallocate. */
enum {
    ALLOCATE_KEEP_SIZE = 1,
    ALLOCATE_PUNCH_HOLE = 2
};

/* Operations give a count or an errno. Where one is missing, the call fails as on Linux. */
struct file_operations {
    /* Its bytes have offsets, which `io` gives. Else `io->offset` is what the program asked for. */
    bool has_position;
    /* It shows the state of whichever process uses it, and so stirs when that one changes. */
    bool is_per_process;
    /* These never sleep. They give -EAGAIN, and are asked again when the file has stirred. */
    long (*read)(struct file *file, struct io *io);
    long (*write)(struct file *file, struct io *io);
    /* With a position, it is asked only for what depends on the content. */
    long (*seek)(struct file *file, int64_t offset, int whence);
    unsigned (*poll)(struct file *file);
    /* An ioctl, or F_GETPIPE_SZ or F_SETPIPE_SZ. */
    long (*control)(struct file *file, unsigned command, uint64_t argument);
    /* Readies the node's cache to be mapped. */
    long (*map)(struct file *file);
    long (*resize)(struct file *file, int64_t size);
    long (*allocate)(struct file *file, int mode, int64_t offset, int64_t size);
    long (*sync)(struct file *file, enum sync_kind kind);
    void (*close)(struct file *file);
    const struct socket_operations *socket;
};

struct file {
    const struct file_operations *operations;
    struct entry *entry;
    unsigned holders;
    unsigned flags;
    int owner; /* of F_SETOWN */
    int64_t position;
    void *data;
    struct handle *handle;
    bool is_polled_by_host;
    bool was_read;
    bool is_library;    /* an ld.so seems to be loading it */
    bool keeps_records; /* one write is one read */
    /* Woken when it may have become ready. NULL if it always is. */
    struct wait_queue *queue;
    long timeouts[2]; /* of reading and of writing; 0: none */
    /* Of struct file_watch, which are told when it closes. */
    struct list watches;
    struct link link;
};

struct file_watch {
    struct link link;
    void (*forget)(struct file_watch *watch);
};

#define HELD_FILE(name, value) struct file *name SCOPED(file_release_at) = (value)

static inline struct file *file_hold(struct file *file)
{
    file->holders++;
    return file;
}

static inline struct node *file_node(const struct file *file)
{
    return file->entry->node;
}

/* Where the current process waits for it. */
static inline struct wait_queue *file_queue(const struct file *file)
{
    return file->operations->is_per_process ? &current->process->changes : file->queue;
}

static inline bool file_may_read(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_RDONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

static inline bool file_may_write(const struct file *file)
{
    return (file->flags & O_ACCMODE) == O_WRONLY || (file->flags & O_ACCMODE) == O_RDWR;
}

/* With no entry and no operations yet; or NULL. */
struct file *file_new(unsigned flags);
/* With a node of its own, of `mode`, that has no name; or NULL. */
struct file *file_new_anonymous(const struct file_operations *operations, const char *kind,
                                uint32_t mode, unsigned flags);
/* Gives an error of closing the host's file. Takes NULL too. */
long file_release(struct file *file);

static inline void file_release_at(struct file **file)
{
    if (*file && (*file)->holders > 1)
        (*file)->holders--;
    else
        file_release(*file);
}

/* These wait, unless the file or the flags say not to. */
long file_read(struct file *file, struct io *io);
long file_write(struct file *file, struct io *io);
long file_seek(struct file *file, int64_t offset, int whence);
long file_resize(struct file *file, int64_t size);
/* Gives 0 when it is worth trying again. `deadline` starts as 0, and is kept between tries. */
long file_wait(struct file *file, unsigned events, long *deadline);
/* 0, or -EFBIG with its signal, for a file that is to reach this size. */
long file_check_size(uint64_t size);

#endif
