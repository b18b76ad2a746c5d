/* SPDX-License-Identifier: BSD-2-Clause */
/* The numbers of Keystone's interface. */
#ifndef MONITOR_KEYSTONE_H
#define MONITOR_KEYSTONE_H

#include <stdint.h>

/* The extension that Eyrie calls when it gives up. */
#define EYRIE_GIVES_UP 1111

enum keystone_function {
    KEYSTONE_HOST_FUNCTIONS = 2000,
    KEYSTONE_CREATE = 2001,
    KEYSTONE_DESTROY = 2002,
    KEYSTONE_RUN = 2003,
    KEYSTONE_RESUME = 2005,
    KEYSTONE_ENCLAVE_FUNCTIONS = 3000,
    KEYSTONE_RANDOM = 3001,
    KEYSTONE_ATTEST = 3002,
    KEYSTONE_SEALING_KEY = 3003,
    KEYSTONE_STOP = 3004,
    KEYSTONE_EXIT = 3006,
};

enum keystone_status {
    KEYSTONE_OK = 0,
    KEYSTONE_UNKNOWN_ERROR = 100000,
    KEYSTONE_INTERRUPTED = 100002,
    KEYSTONE_PMP_FAILURE = 100003,
    KEYSTONE_NOT_DESTROYABLE = 100005,
    KEYSTONE_BLOCK_UNREADABLE = 100006,
    KEYSTONE_INACCESSIBLE = 100007,
    KEYSTONE_BAD_ARGUMENT = 100008,
    KEYSTONE_NOT_RESUMABLE = 100010,
    KEYSTONE_EDGE_CALL = 100011,
    KEYSTONE_PROHIBITED = 100014,
    KEYSTONE_NOT_FRESH = 100016,
    KEYSTONE_DEPRECATED = 100099,
    KEYSTONE_UNIMPLEMENTED = 100100,
};

/* The answer to a function that is not served, given the first function of the other side. */
static inline enum keystone_status keystone_refusal(uint64_t function, uint64_t other_side)
{
    if (function < KEYSTONE_HOST_FUNCTIONS)
        return KEYSTONE_DEPRECATED;
    return function - other_side < 1000 ? KEYSTONE_PROHIBITED : KEYSTONE_UNIMPLEMENTED;
}

#endif
