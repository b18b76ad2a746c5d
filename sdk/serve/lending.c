/* SPDX-License-Identifier: BSD-2-Clause */
/* Lending sockets and files to the driver, which saves each send and receive two system calls. */
#include <stddef.h>
#include <sys/ioctl.h>

#include "sdk/serve/host.h"

#define IS_AT(ours, drivers)                                                                       \
    (offsetof(struct message, ours) == offsetof(struct dorami_socket_call, drivers))

_Static_assert(HOST_SEND == DORAMI_SOCKET_SEND && HOST_RECEIVE == DORAMI_SOCKET_RECEIVE &&
                   HOST_SEND_FILE == DORAMI_SOCKET_SEND_FILE && IS_AT(arguments, socket) &&
                   IS_AT(result, result) && IS_AT(record_size, address_size),
               "a message starts with what the driver reads");

void lending_begin(const struct worker *worker)
{
    const struct host *host = worker->host;
    struct dorami_ioctl_lend request = {
        .context = worker->index,
        .call = (uintptr_t)worker->message - (uintptr_t)host->common.shared,
        .errand = offsetof(struct board, closing),
        .data = (uintptr_t)worker->message->data,
        .capacity = host->capacity,
        .table = (uintptr_t)host->lent,
        .count = SLOTS,
    };

    /* An older driver would not come back from an enclave that computes. */
    if (host->common.contexts && ioctl(host->common.device, DORAMI_IOCTL_LEND, &request) == 0)
        host->board->allows_closing = true;
}

long lending_fill(struct worker *worker, uint64_t slot, long file, int traits)
{
    struct host *host = worker->host;

    /* So that no other worker closes it before it is in the table. */
    slot_use(worker, slot, NULL);

    long result = slot_fill(host, slot, file, traits);

    if (result == 0 && !traits)
        host->lent[slot] = ++host->lendings << 32 | (uint64_t)(file + 1);
    return result;
}

long lending_failure(const struct worker *worker, uint32_t error)
{
    uint64_t operation = __atomic_load_n(&worker->message->operation, __ATOMIC_RELAXED);
    long result = -(long)error;

    return operation < HOST_OPERATIONS && host_error_is_possible(operation, result) ? result : -EIO;
}
