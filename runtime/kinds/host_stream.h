/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's files that have no position in the enclave: pipes, devices and the standard streams.
 */
#ifndef RUNTIME_KINDS_HOST_STREAM_H
#define RUNTIME_KINDS_HOST_STREAM_H

#include "runtime/files/file.h"

long host_stream_read(struct file *file, struct io *io);
long host_stream_write(struct file *file, struct io *io);
long host_stream_seek(struct file *file, int64_t offset, int whence);
long host_stream_control(struct file *file, unsigned command, uint64_t argument);

/* For a file with a handle, whose readiness only the host knows. */
static inline void host_stream_begin(struct file *file)
{
    file->is_polled_by_host = true;
    file->queue = &file->handle->listener.queue;
}

#endif
