/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Version 1 of what a runtime asks of its host, through the shared buffer. Neither side trusts the
 * other. Flags, errors and structures are those of riscv64 Linux. Numbers here never change.
 *
 * The runtime keeps the descriptors and the working folder. It names a host's file by a slot of
 * its own choice, and every path that it sends is absolute.
 */
#ifndef SDK_RELEASE1_PROTOCOL_H
#define SDK_RELEASE1_PROTOCOL_H

#include <stdint.h>

#include "runtime/endings.h"

#define SLOTS         1024
#define SLOT_OF_PATH  SLOTS /* in place of a target's slot: paths[0] */
#define PATH_SIZE     4096
#define RECORD_MAX    128
#define DATA_LEAST    0x20000
#define NO_DEADLINE   INT64_MAX /* deadlines are nanoseconds of the host's monotonic clock */
#define NANOSECONDS   1000000000L
#define AT_POSITION   (-1)        /* in place of an offset */
#define READ_IF_READY (1UL << 32) /* a flag: EAGAIN rather than wait */

/* In brackets: the arguments; after the arrow: the result and what else the host fills in. */
enum operation {
    HOST_GREET = 0,   /* () -> greeting in data, working folder in paths[0] */
    HOST_REPORT,      /* (), a report in data */
    HOST_CLOCKS,      /* () -> struct clocks in record */
    HOST_CPU_TIME,    /* () -> nanoseconds */
    HOST_SET_TIMER,   /* (whether to set), itimerval in record -> the earlier one in record */
    HOST_UMASK,       /* (mask) */
    HOST_UNSUPPORTED, /* (system call) */
    HOST_CRASH,       /* (cause, pc, address), only in debug mode */
    HOST_CALL,        /* (function, request size, reply capacity), data -> size, data */
    HOST_SYNC_ALL,    /* () */

    HOST_READ = 16, /* (slot, size, offset, flags) -> size, data */
    HOST_WRITE,     /* (slot, size, offset), data -> size */
    HOST_SEND_FILE, /* (to slot, from slot, offset, size) -> size */
    HOST_SEEK,      /* (slot, offset, whence) -> position */
    HOST_LIST,      /* (slot, size) -> size, directory entries in data */
    HOST_CLOSE,     /* (slot) */
    HOST_FCNTL,     /* (slot, command, value), record -> value, record */
    HOST_IOCTL,     /* (slot, command), record -> record */
    HOST_TRUNCATE,  /* (slot, size) */
    HOST_ALLOCATE,  /* (slot, mode, offset, size) */
    HOST_SYNC,      /* (slot, whether only data) */
    HOST_LOCK,      /* (slot, flock operation) */

    HOST_STAT = 32, /* (target, AT_ flags) -> record */
    HOST_STATFS,    /* (target, AT_ flags) -> record */
    HOST_ACCESS,    /* (target, AT_ flags, mode) */
    HOST_READLINK,  /* (target, AT_ flags) -> size, data */
    HOST_CHMOD,     /* (target, AT_ flags, mode) */
    HOST_CHOWN,     /* (target, AT_ flags, user, group) */
    HOST_TOUCH,     /* (target, AT_ flags), two timespecs in record */

    HOST_OPEN = 48, /* (new slot, flags, mode), paths[0] -> 1 for a folder */
    HOST_MKDIR,     /* (mode), paths[0] */
    HOST_MKFIFO,    /* (mode), paths[0] */
    HOST_UNLINK,    /* (AT_ flags), paths[0] */
    HOST_RENAME,    /* (flags), from paths[0] to paths[1] */
    HOST_LINK,      /* (), from paths[0] to paths[1] */
    HOST_SYMLINK,   /* (), text in paths[0], name in paths[1] */

    HOST_SOCKET = 64, /* (new slot, family, type, protocol) */
    HOST_SOCKET_PAIR, /* (new slot, new slot, type) */
    HOST_BIND,        /* (slot), address in record */
    HOST_CONNECT,     /* (slot), address in record */
    HOST_LISTEN,      /* (slot, backlog) */
    HOST_ACCEPT,      /* (new slot, slot, flags) -> address in record */
    HOST_ADDRESS,     /* (slot, whether the peer's) -> address in record */
    HOST_SEND,        /* (slot, size, -, flags), address in record, data -> size */
    HOST_RECEIVE,     /* (slot, size, -, flags) -> size, flags, address in record, data */
    HOST_SET_OPTION,  /* (slot, level, name), record */
    HOST_GET_OPTION,  /* (slot, level, name, size) -> record */
    HOST_SHUTDOWN,    /* (slot, how) */

    HOST_PIPE = 80,     /* (new slot, new slot, flags) */
    HOST_EVENTFD,       /* (new slot, count, flags) */
    HOST_POLL,          /* (count, -, deadline), poll entries in data -> how many are ready, data */
    HOST_EPOLL_CREATE,  /* (new slot) */
    HOST_EPOLL_CONTROL, /* (slot, operation, watched slot, events | token << 32) */
    HOST_EPOLL_WAIT,    /* (slot, most, deadline) -> count, epoll notices in data */
};

struct message {
    uint64_t operation;
    uint64_t arguments[4];
    int64_t result; /* negative: an errno */
    uint64_t flags;
    /* Bit n - 1 is signal n. The host adds to the first; the runtime keeps the other two. */
    uint64_t arrived_signals;
    uint64_t caught_signals;
    uint64_t ignored_signals;
    uint64_t record_size;
    uint8_t record[RECORD_MAX];
    char paths[2][PATH_SIZE];
    _Alignas(4096) uint8_t data[]; /* the rest of the buffer, DATA_LEAST bytes or more */
};

struct greeting {
    uint32_t user;
    uint32_t group;
    uint32_t umask;
    uint32_t has_vectors;
    uint64_t tick_rate; /* of the time CSR; 0 if unknown */
    uint32_t wants_report;
    uint32_t nonce_size;
    uint8_t nonce[1024];
};

struct clocks {
    uint64_t monotonic;
    uint64_t real;
};

/* Linux's struct pollfd, with a slot for the descriptor. */
struct poll_entry {
    int32_t file;
    uint16_t wanted;
    uint16_t ready;
};

struct epoll_notice {
    uint32_t events;
    uint32_t token;
};

#endif
