/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side of an enclave: what is the same for every version of the runtime. */
#ifndef SDK_ENCLAVE_H
#define SDK_ENCLAVE_H

#include <signal.h>

#include "dorami/ioctl.h"
#include "sdk/failure.h"

#define STREAMS         3
#define NAMED_CALLS_MAX 512
/* A smaller enclave gets the least buffer, so that hundreds of them take little of the host's RAM.
 */
#define SMALL_MEMORY (4UL << 20)

struct launch_image;

/* In the shared buffer. Bit n - 1 is signal n. */
struct signal_words {
    uint64_t *arrived;
    uint64_t *from_terminal; /* may be NULL */
    const uint64_t *caught;
    const uint64_t *ignored;
};

struct dorami_enclave {
    struct dorami_options options; /* its strings and lists are not to be used after creation */
    const struct server *server;
    int device;
    int streams[STREAMS];
    void *shared;
    size_t shared_size;
    uint8_t *blocks; /* taken over from the launch image */
    uint64_t block_count;
    unsigned contexts; /* 0: no threads, and so no interrupts */
    struct signal_words signals;
    char program_name[256];
    uint64_t named_calls[NAMED_CALLS_MAX];
    size_t named_call_count;
    bool has_reported;
    bool has_explained_net;
    bool has_crash;
    uint64_t crash[3]; /* cause, pc, address */
    volatile sig_atomic_t fatal_signal;
};

/* Serves one version of the protocol, with a structure that starts with a dorami_enclave. */
struct server {
    size_t size;
    /* Takes over the streams, and sets `shared_size` and the `contexts` that it wishes for. */
    bool (*open)(struct dorami_enclave *enclave, const struct launch_image *image,
                 struct dorami_error *error);
    /* Once there is a shared buffer. */
    void (*attach)(struct dorami_enclave *enclave);
    /* Gives 0 and the last event, -EINTR after a fatal signal, or the driver's error. */
    long (*run)(struct dorami_enclave *enclave, struct dorami_ioctl_run *end);
    /* If set, makes the runtime look at its signals. Safe in a signal handler. */
    void (*alert)(struct dorami_enclave *enclave);
    void (*close)(struct dorami_enclave *enclave);
};

extern const struct server old_server, current_server;

/* The result of a C library call, as an operation's. */
static inline long outcome(long result)
{
    return result < 0 ? -errno : result;
}

/* These reach the user's functions, so only one thread at a time may call them. */
void enclave_notice(const struct dorami_enclave *enclave, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void enclave_name_unsupported(struct dorami_enclave *enclave, uint64_t number);
void enclave_note_crash(struct dorami_enclave *enclave, const uint64_t crash[3]);
void enclave_describe_crash(const struct dorami_enclave *enclave, const char *what,
                            const uint64_t crash[3]);
/* Says once why not. */
bool enclave_may_use_net(struct dorami_enclave *enclave);
long enclave_take_report(struct dorami_enclave *enclave, const void *shared);
long enclave_call(const struct dorami_enclave *enclave, uint32_t function, void *data, size_t size,
                  size_t capacity);

#endif
