/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * For programs that run in an enclave; there is nothing to link. Each function gives -1 and sets
 * errno when it fails, to ENOSYS outside an enclave.
 */
#ifndef DORAMI_ENCLAVE_H
#define DORAMI_ENCLAVE_H

#include <errno.h>
#include <stddef.h>
#include <stdint.h>

#include "enclave_calls.h"
#include "report.h"

static inline long dorami_system_call(long number, uintptr_t first, uintptr_t second,
                                      uintptr_t third, uintptr_t fourth, uintptr_t fifth)
{
    long result = -ENOSYS;

#ifdef __riscv
    __asm__ volatile("mv a0, %1\n mv a1, %2\n mv a2, %3\n mv a3, %4\n mv a4, %5\n mv a7, %6\n"
                     "ecall\n mv %0, a0"
                     : "=r"(result)
                     : "r"(first), "r"(second), "r"(third), "r"(fourth), "r"(fifth), "r"(number)
                     : "a0", "a1", "a2", "a3", "a4", "a7", "memory");
#else
    (void)number, (void)first, (void)second, (void)third, (void)fourth, (void)fifth;
#endif
    if (result >= 0)
        return result;
    errno = (int)-result;
    return -1;
}

/*
 * A signed report that this enclave said `data`. EMSGSIZE: over DORAMI_REPORT_DATA_MAX bytes, or
 * over DORAMI_SIGNED_DATA_MAX in an enclave that has an author.
 */
static inline int dorami_attest(struct dorami_report *report, const void *data, size_t size)
{
    return (int)dorami_system_call(DORAMI_CALL_ATTEST, (uintptr_t)report, (uintptr_t)data, size, 0,
                                   0);
}

/*
 * Encrypts and authenticates for enclaves with this measurement on this device, or for this and
 * later versions of a signed one. Gives size + DORAMI_SEAL_OVERHEAD. ERANGE: that exceeds the
 * capacity. EINVAL: the buffers overlap. EBADMSG: the data changed during the call.
 */
static inline long dorami_seal(void *sealed, size_t capacity, const void *data, size_t size)
{
    return dorami_system_call(DORAMI_CALL_SEAL, (uintptr_t)sealed, capacity, (uintptr_t)data, size,
                              0);
}

/*
 * Gives the data's size. EBADMSG: changed, or sealed by another enclave or on another device.
 * EKEYREJECTED: it says that a later version sealed it.
 */
static inline long dorami_unseal(void *data, size_t capacity, const void *sealed, size_t size)
{
    return dorami_system_call(DORAMI_CALL_UNSEAL, (uintptr_t)data, capacity, (uintptr_t)sealed,
                              size, 0);
}

/*
 * Calls the host's on_call (dorami/host.h) and gives the size of its reply, which is untrusted.
 * EMSGSIZE: over DORAMI_CALL_MAX bytes. ENOSYS: the host serves no calls. Or the host's errno.
 */
static inline long dorami_call_host(uint32_t function, const void *request, size_t size,
                                    void *reply, size_t capacity)
{
    return dorami_system_call(DORAMI_CALL_HOST, function, (uintptr_t)request, size,
                              (uintptr_t)reply, capacity);
}

#endif
