/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Calls to the host. It can change the shared buffer at any moment, so whatever the runtime acts
 * on is copied out of it once, by the functions here, and then checked.
 */
#ifndef RUNTIME_HOST_H
#define RUNTIME_HOST_H

#include "runtime/linux.h"
#include "runtime/protocol.h"

extern struct message *host;
extern size_t host_capacity; /* of host->data */

void host_init(void);

/*
 * Gives a result from 0 to `most`, or an errno. It is -EINTR only when a signal is ready for the
 * program. Arguments that are left out are zero.
 */
#define host_call(operation, most, ...)                                                            \
    host_request(operation, most, (const uint64_t[4]){__VA_ARGS__})
long host_request(enum operation operation, uint64_t most, const uint64_t arguments[4]);

/* Ends the enclave unless the host's reply is one that Linux could have given. */
void host_require(bool plausible);

void host_copy_in(void *to, const void *shared, size_t size);
/* Takes a record of at most `capacity` bytes, and gives its size. */
size_t host_take_record(void *to, size_t capacity);
/* Fills the record from the program's memory: 0, -EINVAL or -EFAULT. */
long host_give_record(uint64_t from, size_t size);

#endif
