/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/calls/enclave.h"

#include "dorami/enclave_calls.h"
#include "dorami/report.h"
#include "runtime/calls/table.h"
#include "runtime/machine/identity.h"
#include "runtime/tasks/scheduler.h"

_Static_assert(DORAMI_CALL_MAX <= DATA_LEAST, "a call to the host fits any shared buffer");

void enclave_answer_nonce(const uint8_t *nonce, size_t size)
{
    if (identity_report((void *)host->data, nonce, size, DORAMI_PURPOSE_HOST_NONCE) == 0)
        host_call(HOST_REPORT, 0, 0);
}

static long attest(uint64_t output, uint64_t input, size_t size)
{
    uint8_t data[DORAMI_REPORT_DATA_MAX];
    struct dorami_report report;
    long result = size > sizeof(data) ? -EMSGSIZE : user_read(data, input, size);

    if (result == 0)
        result = identity_report(&report, data, size, DORAMI_PURPOSE_PROGRAM);
    return result < 0 ? result : user_write(output, &report, sizeof(report));
}
SERVE_NUMBER(attest, DORAMI_CALL_ATTEST, "xxl", attest(a[0], a[1], a[2]));

static long call_host(uint32_t function, uint64_t request, size_t size, uint64_t reply,
                      size_t capacity)
{
    long result = size > DORAMI_CALL_MAX ? -EMSGSIZE : user_read(host->data, request, size);

    capacity = smaller(capacity, DORAMI_CALL_MAX);
    scheduler_expect_delay();
    if (result == 0)
        result = host_call_unlocked(HOST_CALL, capacity, function, size, capacity);
    return result > 0 && user_write(reply, host->data, result) < 0 ? -EFAULT : result;
}
SERVE_NUMBER(host_call, DORAMI_CALL_HOST, "dxlxl", call_host(a[0], a[1], a[2], a[3], a[4]));
