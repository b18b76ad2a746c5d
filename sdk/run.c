/* SPDX-License-Identifier: BSD-2-Clause */
/* Running an enclave, and saying how it ended. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include "dorami/ioctl.h"
#include "dorami/sbi.h"
#include "sdk/serve.h"
#include "sdk/signals.h"

#define SIGNAL_STATUS 128
#define LOW_BYTE      0xFFU

static const char *const cause_names[] = {
    [0] = "misaligned fetch",  [1] = "fetch access fault", [2] = "illegal instruction",
    [3] = "breakpoint",        [4] = "misaligned load",    [5] = "load access fault",
    [6] = "misaligned store",  [7] = "store access fault", [8] = "signal at a system call",
    [12] = "fetch page fault", [13] = "load page fault",   [15] = "store page fault",
};

void enclave_notice(const struct dorami_enclave *enclave, const char *format, ...)
{
    char text[512];
    va_list values;

    va_start(values, format);
    vsnprintf(text, sizeof(text), format, values);
    va_end(values);
    if (enclave->options.on_notice)
        enclave->options.on_notice(enclave->options.context, text);
    else
        fprintf(stderr, "dorami: %s\n", text);
}

/* As a shell does, this keeps quiet about the signals that end programs every day. */
static void describe_crash(const struct dorami_enclave *enclave)
{
    int signal = enclave->fatal_signal;
    uint64_t cause = enclave->crash[0];
    const char *name =
        cause < sizeof(cause_names) / sizeof(cause_names[0]) ? cause_names[cause] : NULL;

    if (signal == SIGINT || signal == SIGPIPE || signal == SIGTERM)
        return;
    if (enclave->has_crash)
        enclave_notice(enclave,
                       "%s (signal %d): %s (cause %" PRIu64 ") at pc 0x%" PRIx64
                       ", address 0x%" PRIx64,
                       strsignal(signal), signal, name ? name : "trap", cause, enclave->crash[1],
                       enclave->crash[2]);
    else
        enclave_notice(enclave, "%s (signal %d); --debug shows the cause and the place",
                       strsignal(signal), signal);
}

static bool explain_failure(enum ending ending, struct dorami_error *error)
{
    switch (ending) {
    case ENDED_TOO_LARGE:
        return fail(error, ENOMEM, "the program does not fit in the enclave; raise --memory");
    case ENDED_BY_NAME_CLASH:
        return fail(
            error, EINVAL,
            "two --file options name the same path, or one is too long; give each file once");
    case ENDED_BY_LIE:
        return fail(error, EPROTO,
                    "the enclave ended itself, because its host gave an impossible reply; "
                    "check the host's kernel and this program");
    default:
        return fail(
            error, EIO,
            "the enclave's runtime crashed; check the file given to --runtime, or report this");
    }
}

static int conclude(struct dorami_enclave *enclave, const struct dorami_ioctl_run *run,
                    struct dorami_error *error)
{
    enum ending ending =
        run->event == DORAMI_EVENT_EXIT ? run->value & ~LOW_BYTE : ENDED_BY_RUNTIME_FAULT;
    int value = (int)(run->value & LOW_BYTE);

    enclave->fatal_signal = 0;
    if (ending == ENDED_BY_EXIT)
        return value;
    if ((ending != ENDED_BY_SIGNAL && ending != ENDED_OUT_OF_MEMORY) || value < 1 ||
        value >= NSIG) {
        explain_failure(ending, error);
        return -1;
    }
    enclave->fatal_signal = value;
    if (ending == ENDED_OUT_OF_MEMORY)
        enclave_notice(enclave,
                       "out of memory for the stack or an unreserved mapping; raise --memory");
    describe_crash(enclave);
    return SIGNAL_STATUS + value;
}

static int run_to_end(struct dorami_enclave *enclave, struct dorami_error *error)
{
    struct dorami_ioctl_run run;

    while (!enclave->fatal_signal) {
        if (ioctl(enclave->device, DORAMI_IOCTL_RUN, &run) != 0) {
            if (errno == EINTR)
                continue;
            failure_describe(error, errno, "cannot run the enclave: %s; each runs once",
                             strerror(errno));
            return -1;
        }
        if (run.event != DORAMI_EVENT_CALL)
            return conclude(enclave, &run, error);
        enclave->message->result = serve(enclave);
    }
    return SIGNAL_STATUS + enclave->fatal_signal;
}

int dorami_run(struct dorami_enclave *enclave, struct dorami_error *error)
{
    sigset_t earlier;

    if (!signals_take(enclave, &earlier, error))
        return -1;

    int status = run_to_end(enclave, error);

    signals_give_back(enclave, &earlier);
    return status;
}

int dorami_fatal_signal(const struct dorami_enclave *enclave)
{
    return enclave->fatal_signal;
}
