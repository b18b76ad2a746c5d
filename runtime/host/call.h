/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Calls to the host. It can change the shared buffer at any moment, so whatever the runtime acts
 * on is copied out of it once, by the functions here, and then checked.
 */
#ifndef RUNTIME_HOST_CALL_H
#define RUNTIME_HOST_CALL_H

#include "runtime/base/status.h"
#include "runtime/host/cpu.h"

#define HOST_ARGUMENTS 5

#define read_once(field) __atomic_load_n(&(field), __ATOMIC_RELAXED)

extern struct board *board;
extern size_t host_capacity; /* of host->data */

/* A caller may note here what the host's reply was about. Any later word of the host clears it. */
extern const void *host_last_topic;

/* Takes the lock for the first processor, and gives the others their messages. */
void host_greet(struct host_greeting *greeting);

/*
 * Each gives a result from 0 to `most`, or an error that the operation can meet. Arguments that
 * are left out are zero. During an unlocked call, other processors run the runtime.
 */
#define host_call(operation, most, ...)                                                            \
    host_request(operation, most, (const uint64_t[HOST_ARGUMENTS]){__VA_ARGS__}, false)
#define host_call_unlocked(operation, most, ...)                                                   \
    host_request(operation, most, (const uint64_t[HOST_ARGUMENTS]){__VA_ARGS__}, true)
long host_request(enum host_operation operation, uint64_t most,
                  const uint64_t arguments[HOST_ARGUMENTS], bool unlocked);

/* Ends the enclave unless the host's reply is one that Linux could have given. */
void host_require(bool plausible);

/* Passes each kind on once only. */
void host_notice_once(enum notice notice);

void host_copy_in(void *to, const void *shared, size_t size);
/* Takes a record of at most `capacity` bytes, and gives its size. */
size_t host_take_record(void *to, size_t capacity);
void host_give_record(const void *from, size_t size);
void host_give_name(unsigned index, const char *name);
/* Takes the record as a status. `type` is the one that the file must have, or 0 for any. */
void host_take_status(struct status *status, unsigned type);
/* Takes an absolute path of less than PATH_SIZE bytes. */
void host_take_path(char to[PATH_SIZE], const void *shared);

#endif
