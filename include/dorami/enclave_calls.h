/* SPDX-License-Identifier: BSD-2-Clause */
/* The system calls that the runtime adds to Linux's. Programs use them through dorami/enclave.h. */
#ifndef DORAMI_ENCLAVE_CALLS_H
#define DORAMI_ENCLAVE_CALLS_H

#define DORAMI_CALL_ATTEST 0x444F00
#define DORAMI_CALL_SEAL   0x444F01
#define DORAMI_CALL_UNSEAL 0x444F02
#define DORAMI_CALL_HOST   0x444F03

/* Sealed data is this much longer than its content. */
#define DORAMI_SEAL_OVERHEAD 64
/* The reports of a signed enclave need the rest of their data for its author's signature. */
#define DORAMI_SIGNED_DATA_MAX 776
/* The most bytes in a request to the host, and in its reply. */
#define DORAMI_CALL_MAX 0x20000

#endif
