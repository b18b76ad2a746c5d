/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What the runtime asks of its host, through the shared buffer. Neither side trusts the other.
 * Flags, errors and structures are those of riscv64 Linux. Numbers here never change.
 *
 * The buffer holds a board, then a message for each processor. The runtime names a host's file by
 * a slot of its own choice, and walks paths itself: a name is one part of a path, in the folder of
 * a slot, and the host follows no link. A "target" is such a name, or with an empty name the
 * slot's own file. Only operations that take a patience wait for something to happen.
 */
#ifndef RUNTIME_PROTOCOL_H
#define RUNTIME_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

#include "runtime/endings.h"

#define SLOTS       16384
#define SLOT_BUNDLE 3 /* after the standard streams */
#define SLOT_VAULT  4
#define CPUS_MAX    8
#define PATH_SIZE   4096
#define NAME_SIZE   256
#define RECORD_MAX  256
#define CONTROL_MAX 512
#define DATA_LEAST  0x20000
#define NANOSECONDS 1000000000L
#define AT_POSITION (-1) /* in place of an offset; for standard streams and unseekable files */
#define AT_END      (-2)
#define POLL_MAX    (DATA_LEAST / sizeof(struct poll_entry))
#define NOTICES_MAX 1024
#define FOREVER     INT64_MAX
#define BLOCK_SIZE  4096
#define STATUS_SIZE 128
#define SYSTEM_SIZE 120

/* A patience is the nanoseconds for which the host may wait, or WATCH. */
#define WATCH (-1)

/* The reply's `extra`, for an operation that takes a patience. */
enum wait_remark {
    REMARK_NONE,
    /*
     * Nothing is ready, and the patience was WATCH or cut short by HOST_KICK. The host will mark
     * the slots on the board when they next stir.
     */
    REMARK_WATCHES,
    /* Something was ready at once. Saying so is optional, and saves a reading of the clock. */
    REMARK_PROMPT
};

/* In brackets: the arguments; after the arrow: the result and what else the host fills in. */
enum host_operation {
    HOST_GREET = 0,  /* () -> greeting in data */
    HOST_GRANT,      /* (new slot, index) -> status, its place in data; ENOENT after the last */
    HOST_REPORT,     /* (), a report in data */
    HOST_CLOCKS,     /* () -> struct clocks in record */
    HOST_NOTICE,     /* (enum notice, three values) */
    HOST_CALL,       /* (function, request size, reply capacity), data -> size, data */
    HOST_IDLE,       /* (patience) */
    HOST_ALARM,      /* (nanoseconds): ask for attention then, and at no time set before */
    HOST_KICK,       /* (mask of processors): start, wake or interrupt them */
    HOST_YIELD,      /* (how often in a row) */
    HOST_KEEP_VAULT, /* (): the new vault is whole */
    HOST_FETCH,      /* (block) -> that of the measured files, in the board's page */

    HOST_READ = 16,  /* (slot, size, offset) -> size, data */
    HOST_WRITE,      /* (slot, size, offset), data -> size; after AT_END, the end in extra */
    HOST_READ_PAGE,  /* (slot, size, offset) -> size, the board's page */
    HOST_WRITE_PAGE, /* (slot, size, offset), the board's page -> size */
    HOST_SEND_FILE,  /* (to slot, from slot, offset, size) -> size */
    HOST_SEEK,       /* (slot, offset, whence) -> position */
    HOST_LIST,       /* (slot, size, position) -> size, directory entries in data */
    HOST_CLOSE,      /* (slot) */
    HOST_COPY,       /* (new slot, slot, whether with locks of its own) */
    HOST_IOCTL,      /* (slot, command), record -> record */
    HOST_TRUNCATE,   /* (slot, size) */
    HOST_ALLOCATE,   /* (slot, mode, offset, size) */
    HOST_SYNC,       /* (slot, enum sync_kind) */
    HOST_LOCK,       /* (slot, flock operation) */
    HOST_LOCK_RANGE, /* (slot, whether only to ask), struct flock in record -> record */

    HOST_STAT = 32, /* (slot), target -> status */
    HOST_STATFS,    /* (slot), target -> record */
    HOST_ACCESS,    /* (slot, mode), target */
    HOST_READLINK,  /* (slot), target -> size, data */
    HOST_CHMOD,     /* (slot, mode), target */
    HOST_CHOWN,     /* (slot, user, group), target */
    HOST_TOUCH,     /* (slot), target, two timespecs in record */

    HOST_OPEN = 48, /* (slot, new slot, flags, mode, umask), target -> status */
    HOST_MAKE,      /* (slot, mode with type, umask), name, a link's text in data */
    HOST_UNLINK,    /* (slot, AT_ flags), name */
    HOST_RENAME,    /* (slot, other slot, flags), name, other name */
    HOST_LINK,      /* (slot, other slot), target, other name */

    HOST_SOCKET = 64, /* (new slot, family, type, protocol) */
    HOST_BIND,        /* (slot), address in record */
    HOST_CONNECT,     /* (slot), address in record */
    HOST_LISTEN,      /* (slot, backlog) */
    HOST_ACCEPT,      /* (slot, new slot) -> address in record */
    HOST_ADDRESS,     /* (slot, whether the peer's) -> address in record */
    HOST_SEND,        /* (slot, size, flags, control size), address in record, data -> size */
    /*
     * (slot, size, flags, control capacity, whether more than the data is wanted)
     * -> size, data, address in record; extra: flags | control size << 32
     */
    HOST_RECEIVE,
    HOST_SET_OPTION, /* (slot, level, name), record */
    HOST_GET_OPTION, /* (slot, level, name, size) -> record */
    HOST_SHUTDOWN,   /* (slot, how) */
    HOST_INTERFACE,  /* (-, ioctl command), struct ifreq in record -> record */

    HOST_POLL = 80,     /* (patience, count), poll entries in data -> how many are ready, data */
    HOST_EPOLL_WAIT,    /* (patience, most, slot) -> count, epoll notices in data */
    HOST_EPOLL_CREATE,  /* (new slot) */
    HOST_EPOLL_CONTROL, /* (slot, operation, watched slot, events, token) */
    HOST_OPERATIONS
};

/* What the host may tell its user. */
enum notice {
    NOTICE_UNSUPPORTED, /* (system call) */
    NOTICE_CRASH,       /* (cause, pc, address), only in debug mode */
    NOTICE_TRACE,       /* (size), a line in data, only in debug mode */
    NOTICE_NO_MEMORY,
    NOTICE_NEEDS_JIT,
    NOTICE_UNMEASURED_CODE,
    NOTICE_KINDS
};

enum sync_kind {
    SYNC_FILE,
    SYNC_DATA,
    SYNC_SYSTEM
};

struct message {
    uint64_t operation;
    uint64_t arguments[5];
    int64_t result; /* negative: an errno */
    uint64_t extra;
    /* The host sets this when the board has news or the alarm is due; the runtime clears it. */
    uint32_t attention;
    uint32_t record_size;
    uint8_t record[RECORD_MAX]; /* "status" above is a struct stat here */
    char names[2][NAME_SIZE];
    uint8_t control[CONTROL_MAX];
    _Alignas(4096) uint8_t data[]; /* DATA_LEAST bytes or more */
};

struct board {
    /* Bit n - 1 is signal n. The host adds to the first two; the runtime keeps the others. */
    uint64_t arrived_signals;
    uint64_t terminal_signals; /* for the first process's group */
    uint64_t caught_signals;
    uint64_t ignored_signals;
    /* A bit for each slot that stirred, and one for each word of those. */
    uint64_t stirred_words[SLOTS / 64 / 64];
    uint64_t stirred[SLOTS / 64];
    /*
     * If the host allows it, and `closing` is zero, the runtime may put a slot there in place of a
     * HOST_CLOSE. The host closes it soon, and before it serves any call but a HOST_RECEIVE.
     */
    uint64_t allows_closing;
    uint64_t closing;
    _Alignas(4096) uint8_t page[BLOCK_SIZE];
};

struct host_greeting {
    uint64_t cpus;
    uint64_t capacity;  /* of each message's data */
    uint64_t tick_rate; /* of the time CSR; 0 if unknown */
    uint32_t user;
    uint32_t group;
    uint32_t umask;
    uint32_t has_vectors;
    int32_t stream_flags[3]; /* as F_GETFL gives them; negative for a closed stream */
    uint32_t has_new_vault;
    uint32_t wants_report;
    uint32_t nonce_size;
    uint8_t nonce[1024];
    uint8_t signature[64]; /* the author's */
    char working_folder[PATH_SIZE];
    uint32_t has_fast_misaligned; /* loads and stores */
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

struct host_event {
    uint64_t events;
    uint64_t token;
};

/* Whether Linux can fail so in this operation. A host gives EIO in place of any other error. */
bool host_error_is_possible(enum host_operation operation, long error);

#endif
