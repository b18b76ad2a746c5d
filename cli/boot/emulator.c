/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/emulator.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "cli/boot/gdb.h"
#include "cli/boot/job.h"
#include "cli/boot/machine.h"
#include "cli/boot/terminal.h"

static volatile pid_t emulator;
static int messages;

int emulator_wait(void)
{
    int status = 0;

    waitpid(emulator, &status, 0);
    emulator = 0;
    return status;
}

void emulator_stop(void)
{
    if (emulator > 0) {
        kill(emulator, SIGKILL);
        emulator_wait();
    }
    terminal_restore();
}

/* Even a last message must not wait for a reader that has stopped. */
static void say_at_once(const char *text)
{
    struct pollfd errors = {STDERR_FILENO, POLLOUT, 0};

    if (poll(&errors, 1, 0) > 0 && errors.revents == POLLOUT)
        cli_write_all(STDERR_FILENO, text, strlen(text));
}

static void name_dropped_files(void)
{
    const char *const *names = job_unfetched();

    if (!names)
        return;
    say_at_once("\ndorami boot: stopped without fetching");
    for (; *names; names++) {
        say_at_once(" ");
        say_at_once(*names);
    }
    say_at_once("; files are fetched only when the command or the shell exits\n");
}

/* The work is done here, since the main loop may be stuck behind such a reader. */
static void end_on_signal(int number)
{
    emulator_stop();
    name_dropped_files();
    signal(number, SIG_DFL);
    if (number != SIGALRM) {
        raise(number);
        return;
    }
    say_at_once("dorami boot: timed out; raise --timeout to wait longer\n");
    _exit(EXIT_TIMED_OUT);
}

static void catch_signals(void)
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGALRM};

    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (signal(endings[i], end_on_signal) == SIG_IGN && endings[i] != SIGALRM)
            signal(endings[i], SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    /* In the background, the terminal then reads as ended and does not stop this process. */
    signal(SIGTTIN, SIG_IGN);
    atexit(emulator_stop);
}

static _Noreturn void become_emulator(const struct list *arguments, pid_t parent, int input,
                                      int output)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    /* Signals from the terminal are for the parent. */
    setpgid(0, 0);
    dup2(input, STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    dup2(messages, STDERR_FILENO);
    /* Modules of an installed QEMU would not match this one. */
    setenv("QEMU_MODULE_DIR", "/nonexistent", 1);
    execv(arguments->items[0], (char **)arguments->items);
    fprintf(stderr, "%s: %s\n", arguments->items[0], strerror(errno));
    _exit(EXIT_FAILURE);
}

struct lines emulator_start(const struct request *request, const struct boot_files *files)
{
    int input[2];
    int output[2];
    int channel[2] = {-1, -1};
    pid_t parent = getpid();

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, input) < 0 ||
        pipe2(output, O_CLOEXEC) < 0 ||
        (request->with_agent && socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, channel) < 0))
        cli_refuse("cannot connect to QEMU: %s", strerror(errno));

    int debugger = request->gdb ? gdb_listen(request, files) : -1;
    struct list arguments = machine_arguments(request, files, channel[1], debugger);

    messages = memory_file_create();
    catch_signals();
    emulator = fork();
    if (emulator < 0)
        cli_refuse("cannot start QEMU: %s", strerror(errno));
    if (emulator == 0)
        become_emulator(&arguments, parent, input[1], output[1]);
    alarm(request->timeout);
    free(arguments.items);
    close(input[1]);
    close(output[1]);
    if (request->with_agent)
        close(channel[1]);
    return (struct lines){output[0], input[0], channel[0]};
}

struct blob emulator_dump_tree(const struct request *request, const struct boot_files *files)
{
    struct list arguments = machine_arguments(request, files, -1, -1);
    /* QEMU writes beside the file and renames, so one in memory will not do. */
    char folder[] = "/tmp/dorami-XXXXXX";
    pid_t parent = getpid();
    struct blob tree = {0};

    if (!mkdtemp(folder))
        cli_refuse("cannot make a folder in /tmp: %s", strerror(errno));

    char *path = cli_format("%s/tree", folder);

    list_add(&arguments, "-machine");
    list_add(&arguments, cli_format("dumpdtb=%s", path));
    messages = memory_file_create();
    signal(SIGCHLD, SIG_DFL);
    emulator = fork();
    if (emulator == 0)
        become_emulator(&arguments, parent, open("/dev/null", O_RDONLY), messages);
    if (emulator > 0 && emulator_wait() == 0)
        tree = cli_read_file(path, WINDOW_SIZE);
    unlink(path);
    rmdir(folder);
    if (!tree.bytes)
        cli_refuse("QEMU cannot make this machine: %s", emulator_messages());
    free(path);
    free(arguments.items);
    return tree;
}

const char *emulator_messages(void)
{
    static char text[4096];
    ssize_t count = pread(messages, text, sizeof(text) - 1, 0);

    text[count > 0 ? count : 0] = '\0';
    return text;
}

double emulator_cpu_seconds(void)
{
    clockid_t clock;
    struct timespec used = {0};

    if (clock_getcpuclockid(emulator, &clock) == 0)
        clock_gettime(clock, &used);
    return (double)used.tv_sec + (double)used.tv_nsec / 1e9;
}
