/* SPDX-License-Identifier: BSD-2-Clause */
/* The greeting, clocks, notices and processors. */
#include <fcntl.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "sdk/serve/host.h"
#include "sdk/serve/system_calls.h"

#define YIELDS_BEFORE_SLEEP 8
#define SLEEP_MICROSECONDS  100
#define TRACE_MAX           800
#define ERROR_LAST          4095
#define ERROR_RESTART       512

static long give_grant(struct worker *worker, uint64_t slot, uint64_t index)
{
    struct host *host = worker->host;

    if (index >= host->grant_count)
        return -ENOENT;

    const struct grant *grant = &host->grants[index];
    long result = give_status(worker->message, grant->folder, "");

    memcpy(worker->message->data, grant->place, strlen(grant->place) + 1);
    return result < 0 ? -EIO
                      : slot_fill(host, slot, outcome(fcntl(grant->folder, F_DUPFD_CLOEXEC, 0)), 0);
}

static long give_block(const struct host *host, uint64_t block)
{
    if (block >= host->common.block_count)
        return -EINVAL;
    memcpy(host->board->page, host->common.blocks + block * BLOCK_SIZE, BLOCK_SIZE);
    return 0;
}

static uint64_t read_clock(clockid_t clock)
{
    struct timespec time = {0};

    clock_gettime(clock, &time);
    return time.tv_sec * NANOSECONDS + time.tv_nsec;
}

/* The enclave's words go to a terminal, so only plain characters pass. */
static void trace(const struct worker *worker, uint64_t thread, uint64_t number, long result,
                  bool is_last)
{
    const volatile uint8_t *given = worker->message->data;
    const char *error = result == -ERROR_RESTART              ? "ERESTART"
                        : result < 0 && result >= -ERROR_LAST ? strerrorname_np((int)-result)
                                                              : NULL;
    char arguments[TRACE_MAX + 1] = "";
    char other_name[32];
    char ending[32] = "?";
    size_t length;
    const char *name = system_call_name(&length, number);

    for (size_t i = 0, byte; i < TRACE_MAX && (byte = given[i]); i++)
        arguments[i] = (char)(byte < ' ' || byte > '~' ? '?' : byte);
    if (length == 0) {
        length = snprintf(other_name, sizeof(other_name), "call_%" PRIu64, number);
        name = other_name;
    }
    if (error)
        snprintf(ending, sizeof(ending), "-1 %s", error);
    else if (!is_last)
        snprintf(ending, sizeof(ending), result > INT32_MAX ? "0x%lx" : "%ld", result);
    enclave_notice(&worker->host->common, "[%" PRIu64 "] %.*s(%s) = %s", thread, (int)length, name,
                   arguments, ending);
}

static void note_crash(struct dorami_enclave *enclave, const uint64_t *crash, uint64_t process)
{
    char what[48];

    snprintf(what, sizeof(what), "process %" PRIu64 " crashed", process);
    if (process)
        enclave_describe_crash(enclave, what, crash);
    else
        enclave_note_crash(enclave, crash);
}

static void pass_notice(const struct worker *worker, const uint64_t *a)
{
    static const char *const texts[NOTICE_KINDS] = {
        [NOTICE_NO_MEMORY] = "the enclave is out of memory; raise --memory",
        [NOTICE_NEEDS_JIT] =
            "the program was denied memory that it can both write and run; --jit allows that",
        [NOTICE_UNMEASURED_CODE] =
            "the program was denied code that is not measured; give it with --file or --root",
    };
    struct dorami_enclave *enclave = &worker->host->common;

    if (a[0] == NOTICE_UNSUPPORTED)
        enclave_name_unsupported(enclave, a[1]);
    else if (a[0] == NOTICE_CRASH)
        note_crash(enclave, &a[1], a[4]);
    else if (a[0] == NOTICE_TRACE && (enclave->options.flags & DORAMI_TRACE))
        trace(worker, a[1], a[2], (long)a[3], a[4]);
    else if (a[0] < NOTICE_KINDS && texts[a[0]])
        enclave_notice(enclave, "%s", texts[a[0]]);
}

static long serve_user(struct worker *worker, const uint64_t *a)
{
    struct host *host = worker->host;
    long result = 0;

    pthread_mutex_lock(&host->user_lock);
    if (worker->operation == HOST_NOTICE)
        pass_notice(worker, a);
    else if (worker->operation == HOST_REPORT)
        enclave_take_report(&host->common, worker->message->data);
    else
        result = enclave_call(&host->common, a[0], worker->message->data, a[1], a[2]);
    pthread_mutex_unlock(&host->user_lock);
    return result;
}

long serve_process(struct worker *worker, const uint64_t *a)
{
    struct message *message = worker->message;

    switch (worker->operation) {
    case HOST_GREET:
        memcpy(message->data, &worker->host->greeting, sizeof(worker->host->greeting));
        return 0;
    case HOST_GRANT:
        return give_grant(worker, a[0], a[1]);
    case HOST_KEEP_VAULT:
        return vault_folder_keep(worker->host);
    case HOST_FETCH:
        return give_block(worker->host, a[0]);
    case HOST_CLOCKS:
        memcpy(message->record,
               &(struct clocks){read_clock(CLOCK_MONOTONIC), read_clock(CLOCK_REALTIME)},
               sizeof(struct clocks));
        return 0;
    case HOST_REPORT:
    case HOST_NOTICE:
    case HOST_CALL:
        return serve_user(worker, a);
    case HOST_IDLE:
        return serve_idle(worker, (int64_t)a[0]);
    case HOST_ALARM:
        return watcher_set_alarm(worker->host, a[0]);
    case HOST_KICK:
        workers_kick(worker->host, a[0]);
        return 0;
    case HOST_YIELD:
        if (a[0] < YIELDS_BEFORE_SLEEP)
            sched_yield();
        else
            usleep(SLEEP_MICROSECONDS);
        return 0;
    default:
        return -ENOSYS;
    }
}
