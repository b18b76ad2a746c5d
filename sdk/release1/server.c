/* SPDX-License-Identifier: BSD-2-Clause */
/* Running a runtime of release 1, which has one thread and waits in its host. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "dorami/sbi.h"
#include "sdk/release1/serve.h"

#define DATA_USUAL 0x80000

static bool open_host(struct dorami_enclave *common, const struct launch_image *image,
                      struct dorami_error *error)
{
    struct old_host *enclave = (struct old_host *)common;

    (void)image;
    for (int i = 0; i < SLOTS; i++)
        enclave->slots[i] = (struct old_slot){i < STREAMS ? common->streams[i] : -1, i < STREAMS};
    enclave->capacity = common->options.memory < SMALL_MEMORY ? DATA_LEAST : DATA_USUAL;
    common->shared_size = sizeof(struct message) + enclave->capacity;
    old_serve_prepare_greeting(enclave);
    return grants_open(&enclave->grants, &common->options, error);
}

static void attach(struct dorami_enclave *common)
{
    struct message *message = common->shared;

    ((struct old_host *)common)->message = message;
    common->signals = (struct signal_words){.arrived = &message->arrived_signals,
                                            .caught = &message->caught_signals,
                                            .ignored = &message->ignored_signals};
}

static long run(struct dorami_enclave *common, struct dorami_ioctl_run *end)
{
    struct old_host *enclave = (struct old_host *)common;

    while (!common->fatal_signal) {
        long result = outcome(ioctl(common->device, DORAMI_IOCTL_RUN, end));

        if (result == -EINTR)
            continue;
        if (result < 0 || end->event != DORAMI_EVENT_CALL)
            return result;
        enclave->message->result = old_serve(enclave);
    }
    return -EINTR;
}

static void close_host(struct dorami_enclave *common)
{
    struct old_host *enclave = (struct old_host *)common;

    for (size_t i = 0; i < SLOTS; i++)
        if (enclave->slots[i].file >= 0)
            close(enclave->slots[i].file);
    grants_close(&enclave->grants);
}

const struct server old_server = {
    sizeof(struct old_host), open_host, attach, run, NULL, close_host};
