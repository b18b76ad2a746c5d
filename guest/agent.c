/* SPDX-License-Identifier: BSD-2-Clause */
/* Process 1 of the guest: runs the host's command and relays its streams. Usage: agent DEVICE */
#include <argz.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/reboot.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest/child.h"
#include "guest/line.h"

struct buffer {
    char *bytes;
    size_t size;
};

static int channel;
static struct buffer arguments, fetch_names, input;
static struct child child = {0, -1, -1, -1};

static void require(bool condition, const char *action)
{
    if (condition)
        return;

    const char *cause = strerror(errno);

    dprintf(open("/dev/kmsg", O_WRONLY), "<0>dorami: halt: the guest cannot %s: %s\n", action,
            cause);
    for (;;)
        pause();
}

static void send_frame(enum frame_kind kind, const void *payload, size_t size)
{
    uint8_t encoded[FRAME_ENCODED_MAX];
    size_t length = frame_encode(encoded, (struct frame){kind, payload, size});

    require(line_write(encoded, length), "write to the host");
}

/* Sends one frame's worth. Gives what read gave. */
static ssize_t relay(int file, enum frame_kind kind)
{
    uint8_t bytes[FRAME_PAYLOAD_MAX];
    ssize_t count = read(file, bytes, sizeof(bytes));

    if (count > 0)
        send_frame(kind, bytes, (size_t)count);
    return count;
}

static void close_stream(int *stream)
{
    close(*stream);
    *stream = -1;
}

static void relay_stream(int *stream, enum frame_kind kind)
{
    ssize_t count = relay(*stream, kind);

    if (count == 0 || (count < 0 && errno != EAGAIN))
        close_stream(stream);
}

/* Only as much as the pipe can hold: a process in the background may write for ever. */
static void drain_stream(int stream, enum frame_kind kind)
{
    ssize_t left = fcntl(stream, F_GETPIPE_SZ);
    ssize_t count;

    if (left < 0)
        left = 1 << 16;
    while (left > 0 && (count = relay(stream, kind)) > 0)
        left -= count;
}

static void drain_output(void)
{
    drain_stream(child.output, FRAME_OUTPUT);
    drain_stream(child.errors, FRAME_ERROR_OUTPUT);
}

static void send_file(const char *name)
{
    int file = open(name, O_RDONLY | O_NONBLOCK);
    ssize_t count = file < 0 ? -1 : 1;

    while (count > 0)
        count = relay(file, FRAME_FILE_DATA);

    const char *problem = count < 0 ? strerror(errno) : "";

    send_frame(FRAME_FILE_END, problem, strlen(problem));
    if (file >= 0)
        close(file);
}

static void report_exit(int status)
{
    uint8_t code = (uint8_t)(WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status));

    drain_output();
    for (char *name = NULL; (name = argz_next(fetch_names.bytes, fetch_names.size, name));)
        send_file(name);
    send_frame(FRAME_EXIT, &code, 1);
}

static void start_command(enum streams streams)
{
    char **vector = calloc(argz_count(arguments.bytes, arguments.size) + 1, sizeof(*vector));

    require(vector != NULL, "hold the command");
    argz_extract(arguments.bytes, arguments.size, vector);
    require(child_start(&child, vector, streams), "start the command");
    free(vector);
    send_frame(FRAME_WANT_INPUT, NULL, 0);
}

static void append(struct buffer *buffer, struct frame frame)
{
    require(!argz_append(&buffer->bytes, &buffer->size, (const char *)frame.payload, frame.size),
            "hold what the host has sent");
}

static void handle_frame(struct frame frame)
{
    if (frame.kind == FRAME_ARGUMENTS)
        append(&arguments, frame);
    else if (frame.kind == FRAME_FETCH_NAMES)
        append(&fetch_names, frame);
    else if (frame.kind == FRAME_START)
        start_command(frame.payload[0]);
    else if (frame.kind == FRAME_WINDOW)
        ioctl(child.output, TIOCSWINSZ, frame.payload);
    else if (frame.kind == FRAME_INPUT && frame.size == 0)
        close_stream(&child.input);
    else if (frame.kind == FRAME_INPUT && child.input >= 0)
        append(&input, frame);
}

static void receive_frames(void)
{
    static struct frame_decoder decoder;
    uint8_t bytes[FRAME_ENCODED_MAX];
    ssize_t count = read(channel, bytes, sizeof(bytes));

    require(count > 0, "read from the host");
    frame_decode(&decoder, bytes, (size_t)count, handle_frame);
}

static void feed_input(void)
{
    ssize_t count = write(child.input, input.bytes, input.size);

    if (count < 0) {
        if (errno != EAGAIN)
            close_stream(&child.input);
        return;
    }
    input.size -= (size_t)count;
    memmove(input.bytes, input.bytes + count, input.size);
    if (input.size == 0)
        send_frame(FRAME_WANT_INPUT, NULL, 0);
}

/* busybox's reboot, poweroff and halt ask with SIGTERM, SIGUSR2 and SIGUSR1. */
static void handle_signal(int signals)
{
    struct signalfd_siginfo event;
    int status;

    require(read(signals, &event, sizeof(event)) > 0, "read a signal");
    if (event.ssi_signo != SIGCHLD) {
        drain_output();
        reboot(event.ssi_signo == SIGTERM ? RB_AUTOBOOT : RB_POWER_OFF);
    }
    for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;)
        if (ended == child.id)
            report_exit(status);
}

static int open_signals(void)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGCHLD);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGUSR1);
    sigaddset(&set, SIGUSR2);
    sigprocmask(SIG_BLOCK, &set, NULL);
    return signalfd(-1, &set, SFD_CLOEXEC);
}

int main(int argc, char **argv)
{
    int signals = open_signals();

    require(argc == 2 && signals >= 0, "start its agent");
    /* Output must be out before the command can power the machine off. */
    sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &(struct sched_param){1});
    channel = line_open(argv[1]);
    require(channel >= 0, "open its channel to the host");
    send_frame(FRAME_READY, NULL, 0);
    for (;;) {
        struct pollfd files[] = {
            {child.output, POLLIN, 0},
            {child.errors, POLLIN, 0},
            {input.size ? child.input : -1, POLLOUT, 0},
            {channel, POLLIN, 0},
            {signals, POLLIN, 0},
        };

        poll(files, sizeof(files) / sizeof(files[0]), -1);
        if (files[0].revents)
            relay_stream(&child.output, FRAME_OUTPUT);
        if (files[1].revents)
            relay_stream(&child.errors, FRAME_ERROR_OUTPUT);
        if (files[2].revents)
            feed_input();
        if (files[3].revents)
            receive_frames();
        if (files[4].revents)
            handle_signal(signals);
    }
}
