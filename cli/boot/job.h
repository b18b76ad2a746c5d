/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's side of the command that the guest's agent runs; see guest/channel.h. */
#ifndef CLI_BOOT_JOB_H
#define CLI_BOOT_JOB_H

#include "cli/boot/request.h"

/* Without an agent, the job only passes standard input on to the console. */
struct job {
    unsigned boots; /* how often the agent has come up */
    bool wants_input;
    bool ended;
    int status;
    struct blob outgoing; /* for the machine, and not yet sent */
};

/* Refuses files to fetch that could not be saved. */
const struct job *job_prepare(const struct request *request);

void job_receive(const uint8_t *bytes, size_t size);
void job_read_input(void);
void job_send(int socket);

/* The files still to be fetched, up to a NULL; or NULL for none. A signal's handler may ask. */
const char *const *job_unfetched(void);

#endif
