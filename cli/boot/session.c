/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/session.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/boot/console.h"
#include "cli/boot/emulator.h"
#include "cli/boot/job.h"
#include "cli/boot/terminal.h"
#include "cli/boot/watchdog.h"

#define POWER_OFF_SECONDS 10
#define ADVICE_SECONDS    2

static const struct request *request;
static const struct job *job;
static struct lines lines;
static int console_stream; /* where the console is shown, or -1 */
static bool powering_off;
static bool rebooting;
static bool awaiting_advice;
static char *failure;
static bool failure_needs_context;

static void fail(char *cause, bool needs_context)
{
    if (failure) {
        free(cause);
        return;
    }
    failure = cause;
    failure_needs_context = needs_context;
}

/* Many times what a boot takes. */
static void expect_agent(void)
{
    if (request->with_agent && !request->gdb)
        watchdog_arm((30 + 10 * request->harts + (unsigned)(request->memory >> 30)) *
                     (request->icount ? 3 : 1));
}

/* A Keystone enclave prints through the firmware, whatever its runtime. */
static bool is_for_the_user(enum console_event event)
{
    if (event == CONSOLE_UNKNOWN)
        return request->keystone && job->boots > 0 && !rebooting && !failure;
    return event == CONSOLE_WARNING || (event == CONSOLE_EYRIE && request->with_agent);
}

static void handle_console_event(enum console_event event, const char *text)
{
    bool on_errors = console_stream == STDERR_FILENO ||
                     (console_stream == STDOUT_FILENO && terminal_streams_are_merged());

    if (is_for_the_user(event) && !on_errors) {
        fprintf(stderr, "%s\n", text);
    } else if (event == CONSOLE_FIRMWARE_TRAP && !failure) {
        fail(cli_format("the machine stopped: %s", text), true);
        awaiting_advice = true;
        watchdog_arm(ADVICE_SECONDS);
    } else if (event == CONSOLE_HALT || event == CONSOLE_CRASH) {
        awaiting_advice = false;
        fail(cli_format("the machine stopped: %s", text), event == CONSOLE_CRASH);
    } else if (event == CONSOLE_POWER_OFF ||
               (event == CONSOLE_REBOOT && !request->board->can_reset)) {
        powering_off = true;
        watchdog_arm(POWER_OFF_SECONDS);
    } else if (event == CONSOLE_REBOOT) {
        rebooting = true;
        expect_agent();
    }
}

/* These two give false when there is no more to read. */
static bool read_console(void)
{
    char bytes[4096];
    ssize_t count = read(lines.console_output, bytes, sizeof(bytes));

    if (count <= 0)
        return false;
    if (console_stream >= 0)
        terminal_write(console_stream, bytes, (size_t)count);
    console_scan(bytes, (size_t)count, handle_console_event);
    return true;
}

static bool read_channel(void)
{
    uint8_t bytes[1 << 16];
    unsigned boots = job->boots;
    ssize_t count = read(lines.channel, bytes, sizeof(bytes));

    if (count <= 0)
        return false;
    job_receive(bytes, (size_t)count);
    if (job->boots == boots)
        return true;
    if (job->ended && !rebooting)
        fail(cli_format("the machine was reset before the command had ended"), true);
    rebooting = false;
    watchdog_disarm();
    return true;
}

/* Gives false when QEMU has ended. */
static bool serve_once(void)
{
    int destination = request->with_agent ? lines.channel : lines.console_input;
    struct pollfd files[] = {
        {lines.console_output, POLLIN, 0},
        {lines.channel, POLLIN, 0},
        {job->wants_input && !job->outgoing.size ? STDIN_FILENO : -1, POLLIN, 0},
        {job->outgoing.size ? destination : -1, POLLOUT, 0},
    };

    poll(files, COUNT_OF(files), WATCHDOG_PERIOD_MS);
    if (files[0].revents)
        return read_console();
    if (files[1].revents)
        read_channel();
    if (files[2].revents)
        job_read_input();
    if (files[3].revents)
        job_send(destination);
    return true;
}

/* Ends a machine that is still running, unless it can end itself. */
static bool must_stop(void)
{
    if (awaiting_advice)
        return watchdog_has_expired();
    if (powering_off && !request->board->has_power_switch)
        return true;
    if (watchdog_has_expired())
        fail(cli_format(powering_off ? "the firmware did not power the machine off"
                                     : "Linux did not come up; watch it boot with --console"),
             true);
    return failure || job->ended;
}

static int status_of_ended_machine(int status)
{
    const char *messages = emulator_messages();

    /* QEMU catches the usual signals, and then exits as if all were well. */
    if (WIFSIGNALED(status) || strstr(messages, "terminating on signal")) {
        fputs(messages, stderr);
        cli_warn("a signal ended QEMU%s%s", WIFSIGNALED(status) ? ": " : "",
                 WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "");
        return EXIT_MACHINE_FAILED;
    }
    if (WEXITSTATUS(status) != 0 && console_is_silent() && *messages) {
        fputs(messages, stderr);
        cli_refuse("QEMU could not start this machine; correct the option that it names above%s",
                   request->qemu < QEMU_NEWEST ? ", or try --qemu 11" : "");
    }
    if (!request->with_agent) {
        if (WEXITSTATUS(status) != 0)
            cli_warn("the machine shut down with failure code %d", WEXITSTATUS(status));
        return WEXITSTATUS(status);
    }
    if (!powering_off || job->boots == 0 || WEXITSTATUS(status) != 0)
        fail(cli_format("the machine went off before the command had ended"), true);
    else if (request->fetched.count)
        fail(cli_format("the guest powered off before its files could be fetched"), false);
    return EXIT_SUCCESS;
}

static int choose_console_stream(void)
{
    if (!request->with_agent)
        return STDOUT_FILENO;
    if (request->show_console || (!request->command.count && terminal_is_interactive()))
        return STDERR_FILENO;
    return -1;
}

int session_run(const struct request *new_request)
{
    request = new_request;
    job = job_prepare(request);
    console_stream = choose_console_stream();

    struct boot_files files = files_prepare(request);
    bool running = true;

    lines = emulator_start(request, &files);
    if (!request->with_agent && terminal_is_interactive())
        terminal_make_raw(true);
    expect_agent();
    while (running && !must_stop())
        running = serve_once();

    int machine_status = running ? 0 : emulator_wait();

    emulator_stop();
    while (read_console() || (request->with_agent && read_channel()))
        continue;

    int status = job->ended || failure ? job->status : status_of_ended_machine(machine_status);

    if (!failure)
        return status;
    if (failure_needs_context && console_stream < 0)
        console_print_recent();
    cli_warn("%s", failure);
    return EXIT_MACHINE_FAILED;
}
