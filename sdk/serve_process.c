/* SPDX-License-Identifier: BSD-2-Clause */
/* The greeting, reports, clocks, notices and the program's own calls. */
#include <endian.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "sdk/serve.h"
#include "sdk/system_calls.h"

#define TICK_RATE_FILE "/sys/firmware/devicetree/base/cpus/timebase-frequency"
#define HWCAP_VECTORS  (1UL << ('V' - 'A'))
#define CLOCK_STEP     (NANOSECONDS / 20)
#define USUAL_UMASK    022

static uint64_t read_tick_rate(void)
{
    int file = open(TICK_RATE_FILE, O_RDONLY | O_CLOEXEC);
    uint32_t cells[2];

    if (file < 0)
        return 0;

    bool is_one_cell = read(file, cells, sizeof(cells)) == sizeof(cells[0]);

    close(file);
    return is_one_cell ? be32toh(cells[0]) : 0;
}

static bool owns_process(const struct dorami_enclave *enclave)
{
    return enclave->options.flags & DORAMI_OWN_PROCESS;
}

void serve_prepare_greeting(struct dorami_enclave *enclave)
{
    struct greeting *greeting = &enclave->greeting;

    *greeting = (struct greeting){
        .user = geteuid(),
        .group = getegid(),
        .umask = USUAL_UMASK,
        .has_vectors = (getauxval(AT_HWCAP) & HWCAP_VECTORS) != 0,
        .tick_rate = read_tick_rate(),
        .wants_report = enclave->options.on_report != NULL,
        .nonce_size = enclave->options.nonce_size,
    };
    if (greeting->nonce_size > 0)
        memcpy(greeting->nonce, enclave->options.nonce, greeting->nonce_size);
    if (owns_process(enclave)) {
        greeting->umask = umask(USUAL_UMASK);
        umask(greeting->umask);
    }
}

static long greet(const struct dorami_enclave *enclave)
{
    const char *folder = enclave->grants.working_folder;

    memcpy(enclave->message->data, &enclave->greeting, sizeof(enclave->greeting));
    memcpy(enclave->message->paths[0], folder, strlen(folder) + 1);
    return 0;
}

static long take_report(struct dorami_enclave *enclave)
{
    if (!enclave->options.on_report || enclave->has_reported)
        return -EINVAL;
    enclave->has_reported = true;
    enclave->options.on_report(enclave->options.context, (const void *)enclave->message->data);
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
static long read_clocks(struct dorami_enclave *enclave)
{
    long monotonic = read_clock(CLOCK_MONOTONIC);
    long distance = read_clock(CLOCK_REALTIME) - monotonic;

    if (labs(distance - enclave->clock_distance) > CLOCK_STEP)
        enclave->clock_distance = distance;

    struct clocks clocks = {monotonic, monotonic + enclave->clock_distance};

    memcpy(enclave->message->record, &clocks, sizeof(clocks));
    return 0;
}

static long change_timer(const struct dorami_enclave *enclave, bool sets)
{
    struct itimerval *timer = (void *)enclave->message->record;
    struct itimerval wanted = *timer;

    if (!owns_process(enclave))
        return -ENOSYS;
    return outcome(sets ? setitimer(ITIMER_REAL, &wanted, timer) : getitimer(ITIMER_REAL, timer));
}

static long name_once(struct dorami_enclave *enclave, uint64_t number)
{
    size_t length;
    const char *name = system_call_name(&length, number);

    for (size_t i = 0; i < enclave->named_call_count; i++)
        if (enclave->named_calls[i] == number)
            return 0;
    if (enclave->named_call_count == NAMED_CALLS_MAX)
        return 0;
    enclave->named_calls[enclave->named_call_count++] = number;
    enclave_notice(enclave, "unsupported system call %.*s%s(%" PRIu64 ") gives ENOSYS%s",
                   (int)length, name, length ? " " : "", number,
                   strncmp(name, "clone", strlen("clone")) == 0
                       ? "; an enclave has no threads and no fork"
                       : "");
    return 0;
}

static long note_crash(struct dorami_enclave *enclave, const uint64_t *a)
{
    memcpy(enclave->crash, a, sizeof(enclave->crash));
    enclave->has_crash = true;
    return 0;
}

static long call(const struct dorami_enclave *enclave, uint32_t function, size_t size,
                 size_t capacity)
{
    const struct dorami_options *options = &enclave->options;

    if (!options->on_call)
        return -ENOSYS;
    if (size > DORAMI_CALL_MAX || capacity > DORAMI_CALL_MAX)
        return -EMSGSIZE;

    /* A copy, so that the handler can write its reply while it reads; and a string ends in it. */
    char *request = malloc(size + 1);

    if (!request)
        return -ENOMEM;
    memcpy(request, enclave->message->data, size);
    request[size] = '\0';

    long result = options->on_call(options->context, function, request, size,
                                   enclave->message->data, capacity);

    free(request);
    if (result > (long)capacity)
        return -EMSGSIZE;
    /* After EINTR the runtime would call again. */
    return result == -EINTR ? -EIO : result;
}

long serve_process(struct dorami_enclave *enclave, const uint64_t *a)
{
    switch (enclave->message->operation) {
    case HOST_GREET:
        return greet(enclave);
    case HOST_REPORT:
        return take_report(enclave);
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
        return name_once(enclave, a[0]);
    case HOST_CRASH:
        return note_crash(enclave, a);
    case HOST_CALL:
        return call(enclave, a[0], a[1], a[2]);
    case HOST_SYNC_ALL:
        sync();
        return 0;
    default:
        return -ENOSYS;
    }
}
