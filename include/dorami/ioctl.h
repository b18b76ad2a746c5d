/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/*
 * The interface of /dev/dorami. One open file holds one enclave. It belongs to the process that
 * created it, and ends when that process closes its last descriptor of the file, or dies. Any other
 * process gets EPERM, and a child does not inherit the shared buffer.
 */
#ifndef DORAMI_IOCTL_H
#define DORAMI_IOCTL_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define DORAMI_DEVICE        "/dev/dorami"
#define DORAMI_IOCTL_VERSION 1
#define DORAMI_SHARED_MAX    0x200000

struct dorami_ioctl_info {
    __u64 version;
    __u64 pool_base;
    __u64 pool_size;
    __u64 pool_free;
    __u64 enclaves;
};

/*
 * Sizes are multiples of 4 KiB. ENOSPC: the pool has no room. EMFILE: the monitor has no free id.
 * EEXIST: this file has had its enclave. Afterwards mmap with MAP_SHARED at offset 0 gives the
 * shared buffer, zeroed.
 */
struct dorami_ioctl_create {
    __u64 image; /* address in the caller */
    __u64 image_size;
    __u64 memory_size;
    __u64 shared_size;
    __u64 flags;
    __u64 base; /* out: the physical address of the enclave's memory */
};

/*
 * Runs until the enclave calls, exits or faults. EINTR: a signal came; run again to resume.
 * EBUSY: another thread is running it. ENXIO: not created yet. ESRCH: it has ended.
 */
struct dorami_ioctl_run {
    __u32 event; /* out: a DORAMI_EVENT of dorami/sbi.h */
    __u32 value; /* out: the exit value */
};

/*
 * As above, with room for 1 to DORAMI_CONTEXTS_MAX contexts. EOPNOTSUPP: the monitor has no
 * threads. Release 1's driver gives ENOTTY for this, and for the next three.
 */
struct dorami_ioctl_create_threaded {
    struct dorami_ioctl_create plain;
    __u64 contexts;
};

/*
 * Runs one context of such an enclave; different threads may run different contexts at once.
 * ESRCH also for a context that the enclave has not added. DORAMI_IOCTL_INTERRUPT, whose argument
 * is a context's number, asks the monitor to interrupt it, now or when it is next run.
 */
struct dorami_ioctl_run_thread {
    struct dorami_ioctl_run outcome;
    __u64 context;
};

/*
 * Lets the driver serve a context's plainest calls on sockets, so that its run goes on. `table` has
 * a word for each socket or file that the enclave may name: one more than its descriptor in the
 * lower half, or else zero. Change the word before closing that descriptor, and never use it again:
 * the upper half is free for a serial number. The sockets must be non-blocking.
 *
 * If the driver meets an error but EAGAIN, the run ends with DORAMI_EVENT_CALL and that error as
 * its value. It may leave any call to the caller, with the value zero, and does so after
 * DORAMI_IOCTL_INTERRUPT and under seccomp, ptrace or audit. EBUSY: the context is running.
 *
 * While the word at `errand` is not zero, the caller has work to do: the driver then sends nothing,
 * and any interrupt ends the run with EINTR.
 */
struct dorami_ioctl_lend {
    __u64 context;
    __u64 call;   /* offset in the shared buffer of the next structure */
    __u64 errand; /* offset there of a word */
    __u64 data;   /* address in the caller of the bytes to send or receive */
    __u64 capacity;
    __u64 table; /* address in the caller */
    __u64 count;
};

/* In brackets: the arguments. Flags may hold MSG_DONTWAIT and MSG_NOSIGNAL, which are implied. */
#define DORAMI_SOCKET_SEND_FILE 20 /* (index in the table, offset, size); it can raise SIGPIPE */
#define DORAMI_SOCKET_SEND      70 /* (size, flags, 0, 0), and an address_size of 0 */
#define DORAMI_SOCKET_RECEIVE   71 /* (size, flags, 0, 0) */

struct dorami_socket_call {
    __u64 operation;
    __u64 socket; /* index in the table */
    __u64 arguments[4];
    __s64 result; /* out: a size, or -EAGAIN */
    __u32 ignored[3];
    __u32 address_size;
};

/*
 * An SBI call to a module, or to a vendor's extension in the firmware. It needs CAP_SYS_RAWIO and
 * no enclave. EINVAL: the extension is a standard one, Keystone's or DORAMI's own.
 */
struct dorami_ioctl_call {
    __u64 extension;
    __u64 function;
    __u64 arguments[6];
    __s64 error; /* out */
    __u64 value; /* out */
};

#define DORAMI_IOCTL_INFO   _IOR(0xD0, 0, struct dorami_ioctl_info)
#define DORAMI_IOCTL_CREATE _IOWR(0xD0, 1, struct dorami_ioctl_create)
#define DORAMI_IOCTL_RUN    _IOR(0xD0, 2, struct dorami_ioctl_run)
#define DORAMI_IOCTL_CALL   _IOWR(0xD0, 3, struct dorami_ioctl_call)

#define DORAMI_IOCTL_CREATE_THREADED _IOWR(0xD0, 4, struct dorami_ioctl_create_threaded)
#define DORAMI_IOCTL_RUN_THREAD      _IOWR(0xD0, 5, struct dorami_ioctl_run_thread)
#define DORAMI_IOCTL_INTERRUPT       _IO(0xD0, 6)
#define DORAMI_IOCTL_LEND            _IOW(0xD0, 7, struct dorami_ioctl_lend)

#endif
