/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/services.h"

#include "dorami/enclave_calls.h"
#include "dorami/report.h"
#include "runtime/files/transfer.h"
#include "runtime/machine.h"
#include "runtime/memory/user.h"
#include "runtime/seal.h"

#define GETRANDOM_FLAGS 7

_Static_assert(DORAMI_CALL_MAX <= DATA_LEAST, "a call to the host fits any shared buffer");

static long make_report(struct dorami_report *report, const void *data, size_t size,
                        uint64_t purpose)
{
    return machine_call_monitor((uintptr_t)report, (uintptr_t)data, size, purpose,
                                DORAMI_SBI_ATTEST)
                   .error
               ? -EIO
               : 0;
}

void services_answer_nonce(const uint8_t *nonce, size_t size)
{
    if (make_report((void *)host->data, nonce, size, DORAMI_PURPOSE_HOST_NONCE) == 0)
        host_call(HOST_REPORT, 0, 0);
}

static long attest(uint64_t output, uint64_t input, size_t size)
{
    uint8_t data[DORAMI_REPORT_DATA_MAX];
    struct dorami_report report;
    long result = size > sizeof(data) ? -EMSGSIZE : user_read(data, input, size);

    if (result == 0)
        result = make_report(&report, data, size, DORAMI_PURPOSE_PROGRAM);
    return result < 0 ? result : user_write(output, &report, sizeof(report));
}

static long call_host(uint32_t function, uint64_t request, size_t size, uint64_t reply,
                      size_t capacity)
{
    long result = size > DORAMI_CALL_MAX ? -EMSGSIZE : user_read(host->data, request, size);

    capacity = smaller(capacity, DORAMI_CALL_MAX);
    if (result == 0)
        result = host_call(HOST_CALL, capacity, function, size, capacity);
    return result > 0 && user_write(reply, host->data, result) < 0 ? -EFAULT : result;
}

static long get_random(uint64_t address, size_t size, unsigned flags)
{
    struct file source = {.builtin = builtin_find("/dev/urandom"), .flags = O_RDONLY};
    struct transfer transfer = transfer_single(HOST_READ, &source, address, size);

    return flags & ~GETRANDOM_FLAGS ? -EINVAL : transfer_in(&transfer);
}

long services_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_getrandom:
        return get_random(a[0], a[1], a[2]);
    case DORAMI_CALL_ATTEST:
        return attest(a[0], a[1], a[2]);
    case DORAMI_CALL_SEAL:
        return seal(a[0], a[1], a[2], a[3]);
    case DORAMI_CALL_UNSEAL:
        return unseal(a[0], a[1], a[2], a[3]);
    case DORAMI_CALL_HOST:
        return call_host(a[0], a[1], a[2], a[3], a[4]);
    default:
        return NOT_SERVED;
    }
}
