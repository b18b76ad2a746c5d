/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Serving the operations of runtime/protocol.h. The enclave is not trusted, but it stands still
 * while it is served. Each function gives the operation's result, negative for an errno.
 */
#ifndef SDK_SERVE_H
#define SDK_SERVE_H

#include "sdk/enclave.h"

void serve_prepare_greeting(struct dorami_enclave *enclave);
long serve(struct dorami_enclave *enclave);

/* By the groups of operations. `a` is the message's arguments. */
long serve_process(struct dorami_enclave *enclave, const uint64_t *a);
long serve_file(struct dorami_enclave *enclave, const uint64_t *a);
long serve_status(struct dorami_enclave *enclave, const uint64_t *a);
long serve_name(struct dorami_enclave *enclave, const uint64_t *a);
long serve_socket(struct dorami_enclave *enclave, const uint64_t *a);
long serve_wait(struct dorami_enclave *enclave, const uint64_t *a);

/* The result of a C library call, as an operation's. */
static inline long outcome(long result)
{
    return result < 0 ? -errno : result;
}

/* -1, which the kernel refuses, for a slot that holds nothing. */
static inline int slot_file(const struct dorami_enclave *enclave, uint64_t slot)
{
    return slot < SLOTS ? enclave->slots[slot].file : -1;
}

/* Puts a new descriptor into a free slot, or closes it. Passes a negative errno on. */
long slot_fill(struct dorami_enclave *enclave, uint64_t slot, long file);
/* The same for the outcome of pipe2 or socketpair, and the slots a[0] and a[1]. */
long slot_fill_pair(struct dorami_enclave *enclave, const uint64_t *a, long result,
                    const int files[2]);

/* paths[index], ended for certain. */
static inline const char *message_path(struct message *message, unsigned index)
{
    message->paths[index][PATH_SIZE - 1] = '\0';
    return message->paths[index];
}

#endif
