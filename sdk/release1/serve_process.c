/* SPDX-License-Identifier: BSD-2-Clause */
/* The greeting, reports, clocks, notices and the program's own calls. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "sdk/release1/serve.h"
#include "sdk/serve/machine.h"

#define CLOCK_STEP (NANOSECONDS / 20)

static bool owns_process(const struct old_host *enclave)
{
    return enclave->common.options.flags & DORAMI_OWN_PROCESS;
}

void old_serve_prepare_greeting(struct old_host *enclave)
{
    struct greeting *greeting = &enclave->greeting;

    *greeting = (struct greeting){
        .user = geteuid(),
        .group = getegid(),
        .umask = this_machine_umask(&enclave->common),
        .has_vectors = this_machine_has_vectors(),
        .tick_rate = this_machine_tick_rate(),
        .wants_report = enclave->common.options.on_report != NULL,
        .nonce_size = enclave->common.options.nonce_size,
    };
    if (greeting->nonce_size > 0)
        memcpy(greeting->nonce, enclave->common.options.nonce, greeting->nonce_size);
}

static long greet(const struct old_host *enclave)
{
    const char *folder = enclave->grants.working_folder;

    memcpy(enclave->message->data, &enclave->greeting, sizeof(enclave->greeting));
    memcpy(enclave->message->paths[0], folder, strlen(folder) + 1);
    return 0;
}

static long read_clock(clockid_t clock)
{
    struct timespec time = {0};

    clock_gettime(clock, &time);
    return time.tv_sec * NANOSECONDS + time.tv_nsec;
}

/* The two clocks keep their distance until one is set. Less than a step is the time between
 * readings. */
static long read_clocks(struct old_host *enclave)
{
    long monotonic = read_clock(CLOCK_MONOTONIC);
    long distance = read_clock(CLOCK_REALTIME) - monotonic;

    if (labs(distance - enclave->clock_distance) > CLOCK_STEP)
        enclave->clock_distance = distance;

    struct clocks clocks = {monotonic, monotonic + enclave->clock_distance};

    memcpy(enclave->message->record, &clocks, sizeof(clocks));
    return 0;
}

static long change_timer(const struct old_host *enclave, bool sets)
{
    struct itimerval *timer = (void *)enclave->message->record;
    struct itimerval wanted = *timer;

    if (!owns_process(enclave))
        return -ENOSYS;
    return outcome(sets ? setitimer(ITIMER_REAL, &wanted, timer) : getitimer(ITIMER_REAL, timer));
}

long old_serve_process(struct old_host *enclave, const uint64_t *a)
{
    switch (enclave->message->operation) {
    case HOST_GREET:
        return greet(enclave);
    case HOST_REPORT:
        return enclave_take_report(&enclave->common, enclave->message->data);
    case HOST_CLOCKS:
        return read_clocks(enclave);
    case HOST_CPU_TIME:
        return read_clock(CLOCK_THREAD_CPUTIME_ID);
    case HOST_SET_TIMER:
        return change_timer(enclave, a[0]);
    case HOST_UMASK:
        if (owns_process(enclave))
            umask(a[0]);
        return 0;
    case HOST_UNSUPPORTED:
        enclave_name_unsupported(&enclave->common, a[0]);
        return 0;
    case HOST_CRASH:
        enclave_note_crash(&enclave->common, a);
        return 0;
    case HOST_CALL:
        return enclave_call(&enclave->common, a[0], enclave->message->data, a[1], a[2]);
    case HOST_SYNC_ALL:
        sync();
        return 0;
    default:
        return -ENOSYS;
    }
}
