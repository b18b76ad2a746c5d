/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* Sending and receiving for an enclave, without the way to its owner and back. */
#ifndef DRIVER_SOCKETS_H
#define DRIVER_SOCKETS_H

#include "enclave.h"

#define SOCKETS_SERVED (-1)

struct lent_sockets {
    struct dorami_socket_call *call; /* NULL until some are lent */
    void __user *data;
    u64 capacity;
    const u64 *errand;
    const u64 __user *table;
    u64 count;
};

int sockets_lend(struct lent_sockets *sockets, const struct enclave *enclave,
                 const struct dorami_ioctl_lend *request);

static inline bool sockets_owner_has_errand(const struct lent_sockets *sockets)
{
    return sockets->call && READ_ONCE(*sockets->errand);
}

long sockets_carry_out(const struct lent_sockets *sockets, u64 operation);

/* Gives SOCKETS_SERVED, or for the owner the errno that the call met, or 0 if it is untried. */
static inline long sockets_serve(const struct lent_sockets *sockets)
{
    u64 operation = sockets->call ? READ_ONCE(sockets->call->operation) : 0;

    return operation == DORAMI_SOCKET_SEND || operation == DORAMI_SOCKET_RECEIVE ||
                   operation == DORAMI_SOCKET_SEND_FILE
               ? sockets_carry_out(sockets, operation)
               : 0;
}

#endif
