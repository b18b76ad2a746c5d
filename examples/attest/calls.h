/* SPDX-License-Identifier: BSD-2-Clause */
/* What the enclave asks of its host. */
#ifndef EXAMPLES_ATTEST_CALLS_H
#define EXAMPLES_ATTEST_CALLS_H

#define NONCE_SIZE 32

enum {
    GET_NONCE,
    SEND_REPORT
};

#endif
