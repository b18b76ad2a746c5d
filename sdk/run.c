/* SPDX-License-Identifier: BSD-2-Clause */
/* Running an enclave, and saying how it ended. */
#include <stdio.h>
#include <string.h>

#include "dorami/sbi.h"
#include "lib/vault/vault.h"
#include "runtime/endings.h"
#include "sdk/serve/signals.h"

#define SIGNAL_STATUS 128
#define LOW_BYTE      0xFFU

/* As a shell does, this keeps quiet about the signals that end programs every day. */
static void describe_signal(const struct dorami_enclave *enclave)
{
    int signal = enclave->fatal_signal;
    char what[128];

    if (signal == SIGINT || signal == SIGPIPE || signal == SIGTERM)
        return;
    snprintf(what, sizeof(what), "%s (signal %d)", strsignal(signal), signal);
    if (enclave->has_crash)
        enclave_describe_crash(enclave, what, enclave->crash);
    else
        enclave_notice(enclave, "%s; --debug shows the cause and the place", what);
}

static bool explain_vault(enum vault_status status, struct dorami_error *error)
{
    switch (status) {
    case VAULT_OTHER_AUTHOR:
        return fail(error, EACCES,
                    "the vault belongs to another author, or only one of the two enclaves is "
                    "signed; check --signed and --vault");
    case VAULT_OTHER_NAME:
        return fail(error, EACCES,
                    "the vault belongs to another name of this author; check --signed and --vault");
    case VAULT_OTHER_PROGRAM:
        return fail(error, EACCES,
                    "the vault belongs to another program; --debug must be as when it was made, "
                    "and without --signed so must the program, its arguments, options and runtime");
    case VAULT_FOREIGN:
        return fail(error, EACCES,
                    "the vault belongs to another device; boot an image with the device key and "
                    "--security-version that it was made under");
    case VAULT_LATER_VERSION:
        return fail(error, EACCES,
                    "a later version of this enclave has opened the vault; run that one");
    case VAULT_UNKNOWN_FORMAT:
        return fail(error, ENOTSUP,
                    "the vault's format is newer than this runtime; upgrade DORAMI");
    case VAULT_NO_KEY:
        return fail(error, ENOKEY,
                    "a vault needs a device key and an entropy source, and this machine lacks one");
    case VAULT_FULL:
        return fail(error, ENOSPC, "the vault's disk is full; make room on it");
    default:
        return fail(error, EBADMSG,
                    "the vault is damaged, cut short or unreadable; check its disk, or restore it "
                    "from a copy");
    }
}

static bool explain_failure(const struct dorami_enclave *enclave, enum ending ending, int code,
                            struct dorami_error *error)
{
    switch (ending) {
    case ENDED_TOO_LARGE:
        return fail(error, ENOMEM, "the program does not fit in the enclave; raise --memory");
    case ENDED_BY_NAME_CLASH:
        return fail(error, EINVAL,
                    "two --file or --dir options name the same path, or one cannot be a path; give "
                    "each once");
    case ENDED_BY_LIE:
        return fail(error, EPROTO,
                    "the enclave ended itself, because its host gave an impossible reply; "
                    "check the host's kernel and this program");
    case ENDED_BY_CHANGED_BUNDLE:
        return fail(error, EBADMSG,
                    "the enclave ended itself, because a block of the bundle is changed or "
                    "unreadable; copy the bundle again, and leave it alone while it is in use");
    case ENDED_BY_MALFORMED_BUNDLE:
        return fail(error, EINVAL,
                    "the bundle holds a file system that the runtime cannot read; make it with "
                    "'dorami bundle'");
    case ENDED_WITHOUT_VAULT:
        return explain_vault(code, error);
    case ENDED_UNSAVED:
        return fail(error, code == ENOSPC ? ENOSPC : EIO,
                    "the program's last changes to the vault were not saved: %s; the vault still "
                    "has all that was synced",
                    strerror(code));
    case ENDED_WITHOUT_PROGRAM:
        return fail(error, EINVAL, "cannot start %s in the enclave: %s; %s", enclave->program_name,
                    strerror(code),
                    code == ENOENT
                        ? "it and its interpreter must be in the bundle or given with --file"
                        : "it must be a measured riscv64 program or script that may be run");
    case ENDED_BY_WRONG_SIGNATURE:
        return fail(
            error, EINVAL,
            "the author signed another enclave: the program, a library, an argument, a "
            "measured option or the runtime differs; run it as it was given to 'dorami sign'");
    case ENDED_WITHOUT_AUTHORS:
        return fail(error, EOPNOTSUPP,
                    "this monitor is release 1's, which knows no authors; pack a new image");
    case ENDED_WITHOUT_ENTROPY:
        return fail(error, ENODATA,
                    "the enclave cannot make a key, as the machine has no source of entropy; it "
                    "needs Zkr or an rng-seed");
    default:
        if (enclave->has_crash)
            enclave_describe_crash(enclave, "the runtime", enclave->crash);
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
        explain_failure(enclave, ending, value, error);
        return -1;
    }
    enclave->fatal_signal = value;
    if (ending == ENDED_OUT_OF_MEMORY)
        enclave_notice(enclave,
                       "out of memory for the stack or an unreserved mapping; raise --memory");
    describe_signal(enclave);
    return SIGNAL_STATUS + value;
}

int dorami_run(struct dorami_enclave *enclave, struct dorami_error *error)
{
    struct dorami_ioctl_run end;
    sigset_t earlier;

    if (!signals_take(enclave, &earlier, error))
        return -1;

    long result = enclave->server->run(enclave, &end);

    signals_give_back(enclave, &earlier);
    if (result == 0)
        return conclude(enclave, &end, error);
    if (result == -EINTR)
        return SIGNAL_STATUS + enclave->fatal_signal;
    failure_describe(error, (int)-result, "cannot run the enclave: %s; each runs once",
                     strerror((int)-result));
    return -1;
}

int dorami_fatal_signal(const struct dorami_enclave *enclave)
{
    return enclave->fatal_signal;
}
