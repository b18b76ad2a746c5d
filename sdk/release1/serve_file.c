/* SPDX-License-Identifier: BSD-2-Clause */
/* Operations on an open file. */
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/sendfile.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sdk/release1/serve.h"

static long read_file(int file, void *to, size_t size, off_t offset, uint64_t flags)
{
    if (offset != AT_POSITION)
        return outcome(pread(file, to, size, offset));
    if ((flags & READ_IF_READY) && poll(&(struct pollfd){.fd = file, .events = POLLIN}, 1, 0) != 1)
        return -EAGAIN;
    return outcome(read(file, to, size));
}

static long move_data(struct old_host *enclave, int file, const uint64_t *a)
{
    struct message *message = enclave->message;
    size_t size = a[1];
    off_t offset = (off_t)a[2];

    if (size > enclave->capacity)
        return -EINVAL;
    if (message->operation == HOST_READ)
        return read_file(file, message->data, size, offset, a[3]);
    if (message->operation == HOST_LIST)
        return outcome(syscall(SYS_getdents64, file, message->data, size));
    return outcome(offset == AT_POSITION ? write(file, message->data, size)
                                         : pwrite(file, message->data, size, offset));
}

static long control_file(int file, uint64_t command, uint64_t value, void *record)
{
    switch (command) {
    case F_GETFL:
        return outcome(fcntl(file, F_GETFL));
    case F_SETFL:
        return outcome(fcntl(file, F_SETFL, (int)value & (O_APPEND | O_NONBLOCK)));
    case F_GETLK:
    case F_SETLK:
    case F_SETLKW:
    case F_OFD_GETLK:
    case F_OFD_SETLK:
    case F_OFD_SETLKW:
        return outcome(fcntl(file, (int)command, record));
    default:
        return -EINVAL;
    }
}

/* Others could type into the user's terminal, or reach past a grant. */
static bool is_harmless(uint64_t command)
{
    return command == TCGETS || command == TCSETS || command == TCSETSW || command == TCSETSF ||
           command == TIOCGWINSZ || command == FIONREAD || command == FIONBIO;
}

long old_serve_file(struct old_host *enclave, const uint64_t *a)
{
    struct message *message = enclave->message;
    int file = slot_file(enclave, a[0]);

    if (file < 0)
        return -EBADF;
    switch (message->operation) {
    case HOST_READ:
    case HOST_WRITE:
    case HOST_LIST:
        return move_data(enclave, file, a);
    case HOST_SEND_FILE:
        return outcome(sendfile(file, slot_file(enclave, a[1]),
                                (off_t)a[2] == AT_POSITION ? NULL : &(off_t){(off_t)a[2]}, a[3]));
    case HOST_SEEK:
        return outcome(lseek(file, (off_t)a[1], (int)a[2]));
    case HOST_CLOSE:
        enclave->slots[a[0]].file = -1;
        return outcome(close(file));
    case HOST_FCNTL:
        return control_file(file, a[1], a[2], message->record);
    case HOST_IOCTL:
        return is_harmless(a[1]) ? outcome(ioctl(file, a[1], message->record)) : -ENOTTY;
    case HOST_TRUNCATE:
        return outcome(ftruncate(file, (off_t)a[1]));
    case HOST_ALLOCATE:
        return outcome(fallocate(file, (int)a[1], (off_t)a[2], (off_t)a[3]));
    case HOST_SYNC:
        return outcome(a[1] ? fdatasync(file) : fsync(file));
    case HOST_LOCK:
        return outcome(flock(file, (int)a[1]));
    default:
        return -ENOSYS;
    }
}
