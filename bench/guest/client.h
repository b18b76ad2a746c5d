/* SPDX-License-Identifier: BSD-2-Clause */
/* What the clients share: they reach a server on the guest's loopback, and read its clock. */
#ifndef BENCH_GUEST_CLIENT_H
#define BENCH_GUEST_CLIENT_H

#include <arpa/inet.h>
#include <unistd.h>

#include "bench/guest/measure.h"

#define PORT 8000

static inline int connect_to_server(void)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(PORT), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};

    /* It may still be starting. */
    for (int attempt = 0; attempt < 3000; attempt++) {
        int connection = socket(AF_INET, SOCK_STREAM, 0);

        if (connect(connection, (struct sockaddr *)&address, sizeof(address)) == 0)
            return connection;
        close(connection);
        usleep(20000);
    }
    check(false, "reach the server");
    return -1;
}

/* It counts all threads of a process, with the kernel's and the enclave's work for them. */
static inline clockid_t clock_of(const char *process)
{
    clockid_t clock;

    check(clock_getcpuclockid((pid_t)strtol(process, NULL, 10), &clock) == 0, "find the server");
    return clock;
}

#endif
