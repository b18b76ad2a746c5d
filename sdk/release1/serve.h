/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Serving the operations of protocol.h. The enclave is not trusted, but it stands still
 * while it is served. Each function gives the operation's result, negative for an errno.
 */
#ifndef SDK_RELEASE1_SERVE_H
#define SDK_RELEASE1_SERVE_H

#include "sdk/enclave.h"
#include "sdk/release1/grants.h"

struct old_slot {
    int file;          /* -1: free */
    bool is_inherited; /* a standard stream, which no grant covers */
};

struct old_host {
    struct dorami_enclave common;
    struct message *message;
    size_t capacity; /* of message->data */
    struct greeting greeting;
    struct grants grants;
    struct old_slot slots[SLOTS];
    long clock_distance; /* from the monotonic clock to the real one */
};

void old_serve_prepare_greeting(struct old_host *enclave);
long old_serve(struct old_host *enclave);

/* By the groups of operations. `a` is the message's arguments. */
long old_serve_process(struct old_host *enclave, const uint64_t *a);
long old_serve_file(struct old_host *enclave, const uint64_t *a);
long old_serve_status(struct old_host *enclave, const uint64_t *a);
long old_serve_name(struct old_host *enclave, const uint64_t *a);
long old_serve_socket(struct old_host *enclave, const uint64_t *a);
long old_serve_wait(struct old_host *enclave, const uint64_t *a);

/* -1, which the kernel refuses, for a slot that holds nothing. */
static inline int slot_file(const struct old_host *enclave, uint64_t slot)
{
    return slot < SLOTS ? enclave->slots[slot].file : -1;
}

/* Puts a new descriptor into a free slot, or closes it. Passes a negative errno on. */
long old_slot_fill(struct old_host *enclave, uint64_t slot, long file);
/* The same for the outcome of pipe2 or socketpair, and the slots a[0] and a[1]. */
long old_slot_fill_pair(struct old_host *enclave, const uint64_t *a, long result,
                        const int files[2]);

/* paths[index], ended for certain. */
static inline const char *message_path(struct message *message, unsigned index)
{
    message->paths[index][PATH_SIZE - 1] = '\0';
    return message->paths[index];
}

#endif
