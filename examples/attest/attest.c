/* SPDX-License-Identifier: BSD-2-Clause */
/* The enclave's side: answers a verifier's nonce with a report that the host cannot forge. */
#include <err.h>
#include <string.h>

#include <dorami/enclave.h>

#include "calls.h"

int main(void)
{
    /* A real program would put a public key here, and so give the verifier a channel to it. */
    static const char statement[] = "made in an enclave";
    uint8_t data[NONCE_SIZE + sizeof(statement) - 1];
    struct dorami_report report;

    if (dorami_call_host(GET_NONCE, NULL, 0, data, NONCE_SIZE) != NONCE_SIZE)
        errx(1, "the host gave no nonce; start this program with attest-host");
    memcpy(data + NONCE_SIZE, statement, sizeof(statement) - 1);
    if (dorami_attest(&report, data, sizeof(data)) != 0)
        err(1, "cannot attest");
    if (dorami_call_host(SEND_REPORT, &report, sizeof(report), NULL, 0) != 0)
        err(1, "cannot send the report");
    return 0;
}
