/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side of a running enclave. */
#ifndef SDK_ENCLAVE_H
#define SDK_ENCLAVE_H

#include <signal.h>

#include "runtime/protocol.h"
#include "sdk/grants.h"

#define NAMED_CALLS_MAX 512

struct slot {
    int file;          /* -1: free */
    bool is_inherited; /* a standard stream, which no grant covers */
};

struct dorami_enclave {
    struct dorami_options options; /* its strings and lists are not to be used */
    int device;
    struct message *message;
    size_t capacity; /* of message->data */
    struct greeting greeting;
    struct grants grants;
    struct slot slots[SLOTS];
    uint64_t named_calls[NAMED_CALLS_MAX];
    size_t named_call_count;
    long clock_distance; /* from the monotonic clock to the real one */
    bool has_reported;
    bool has_explained_net;
    bool has_crash;
    uint64_t crash[3]; /* cause, pc, address */
    volatile sig_atomic_t fatal_signal;
};

void enclave_notice(const struct dorami_enclave *enclave, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
