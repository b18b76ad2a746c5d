/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/job.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/boot/terminal.h"
#include "guest/channel.h"

static const struct request *request;
static struct job job;
static enum streams streams;
static struct blob fetched_file;
static volatile size_t fetched_count;
static bool fetch_failed;

static void append(struct blob *blob, const void *bytes, size_t size)
{
    blob->bytes = realloc(blob->bytes, blob->size + size + 1);
    if (!blob->bytes)
        cli_refuse("out of memory; free some and try again");
    memcpy(blob->bytes + blob->size, bytes, size);
    blob->size += size;
}

static void queue_frame(enum frame_kind kind, const void *payload, size_t size)
{
    uint8_t encoded[FRAME_ENCODED_MAX];

    append(&job.outgoing, encoded, frame_encode(encoded, (struct frame){kind, payload, size}));
}

static void queue_words(enum frame_kind kind, const char *const *words)
{
    for (; words && *words; words++) {
        size_t size = strlen(*words) + 1;

        for (size_t done = 0; done < size; done += FRAME_PAYLOAD_MAX)
            queue_frame(kind, *words + done,
                        size - done < FRAME_PAYLOAD_MAX ? size - done : FRAME_PAYLOAD_MAX);
    }
}

static void queue_window_size(void)
{
    struct winsize window;

    if (streams == STREAMS_TERMINAL && ioctl(STDIN_FILENO, TIOCGWINSZ, &window) == 0)
        queue_frame(FRAME_WINDOW, &window, sizeof(window));
}

static void start(const char *const *command)
{
    static const char *const shell[] = {"sh", NULL};

    streams = terminal_streams_are_merged() ? STREAMS_MERGED : STREAMS_APART;
    if (!command && terminal_is_interactive()) {
        cli_warn("this is the guest's shell; leave it with 'exit', or with Ctrl-] at any time%s",
                 request->fetched.count ? ", which drops the files to fetch" : "");
        streams = STREAMS_TERMINAL;
        terminal_make_raw(false);
    }
    queue_words(FRAME_ARGUMENTS, command ? command : shell);
    queue_words(FRAME_FETCH_NAMES, request->fetched.items);
    queue_frame(FRAME_START, &(uint8_t){(uint8_t)streams}, 1);
    queue_window_size();
}

static void end(int status)
{
    job.ended = true;
    job.status = status == 0 && (fetch_failed || fetched_count < request->fetched.count)
                     ? EXIT_MACHINE_FAILED
                     : status;
}

/* To run a command again after it has rebooted the machine would never end. */
static void greet_agent(void)
{
    job.boots++;
    job.wants_input = false;
    if (job.boots == 2 && request->after_reboot) {
        start((const char *const[]){"sh", "-c", request->after_reboot, NULL});
    } else if (job.boots == 1 || !request->command.count) {
        start(request->command.items);
    } else {
        cli_warn("the guest rebooted and came up again; to go on there, use --after-reboot");
        end(EXIT_SUCCESS);
    }
}

/* The name is the user's own, so the guest cannot choose what it overwrites. */
static void save_fetched_file(struct frame problem)
{
    const char *name = request->fetched.items[fetched_count++];

    if (problem.size > 0) {
        cli_warn("cannot fetch %s: %.*s", name, (int)problem.size, (const char *)problem.payload);
        fetch_failed = true;
    } else {
        cli_write_file(basename(name), fetched_file.bytes, fetched_file.size, false);
    }
    fetched_file.size = 0;
}

static void handle_frame(struct frame frame)
{
    bool fetching = fetched_count < request->fetched.count;

    if (frame.kind == FRAME_READY) {
        greet_agent();
    } else if (frame.kind == FRAME_WANT_INPUT) {
        job.wants_input = true;
    } else if (frame.kind == FRAME_OUTPUT) {
        terminal_write(STDOUT_FILENO, frame.payload, frame.size);
    } else if (frame.kind == FRAME_ERROR_OUTPUT) {
        terminal_write(STDERR_FILENO, frame.payload, frame.size);
    } else if (frame.kind == FRAME_FILE_DATA && fetching) {
        if (fetched_file.size > request->memory)
            cli_refuse("%s is larger than the guest's memory; fetch a regular file",
                       request->fetched.items[fetched_count]);
        append(&fetched_file, frame.payload, frame.size);
    } else if (frame.kind == FRAME_FILE_END && fetching) {
        save_fetched_file(frame);
    } else if (frame.kind == FRAME_EXIT && frame.size == 1) {
        end(frame.payload[0]);
    }
}

void job_receive(const uint8_t *bytes, size_t size)
{
    static struct frame_decoder decoder;

    frame_decode(&decoder, bytes, size, handle_frame);
}

void job_read_input(void)
{
    uint8_t bytes[FRAME_PAYLOAD_MAX];
    size_t size = terminal_read(bytes, sizeof(bytes));

    if (!request->with_agent) {
        append(&job.outgoing, bytes, size);
        job.wants_input = size > 0;
        return;
    }
    queue_window_size();
    queue_frame(FRAME_INPUT, bytes, size);
    /* Keys are always read, so that Ctrl-] works when the guest has hung. */
    job.wants_input = size > 0 && streams == STREAMS_TERMINAL;
}

void job_send(int socket)
{
    ssize_t count = send(socket, job.outgoing.bytes, job.outgoing.size, MSG_NOSIGNAL);

    if (count < 0)
        count = errno == EAGAIN ? 0 : (ssize_t)job.outgoing.size;
    job.outgoing.size -= (size_t)count;
    memmove(job.outgoing.bytes, job.outgoing.bytes + count, job.outgoing.size);
}

const char *const *job_unfetched(void)
{
    return fetched_count < request->fetched.count ? request->fetched.items + fetched_count : NULL;
}

static void check_fetched_names(const struct list *names)
{
    for (size_t i = 0; i < names->count; i++) {
        const char *name = basename(names->items[i]);

        if (!*name || !strcmp(name, ".") || !strcmp(name, ".."))
            cli_refuse("--fetch: '%s' is a folder; name a file in it", names->items[i]);
        if (access(".", W_OK) != 0)
            cli_refuse("--fetch: cannot save %s here: %s; change folder", name, strerror(errno));
        cli_check_output(name);
        for (size_t j = 0; j < i; j++)
            if (!strcmp(name, basename(names->items[j])))
                cli_refuse("--fetch: two files would be saved as %s; rename one", name);
    }
}

const struct job *job_prepare(const struct request *new_request)
{
    request = new_request;
    check_fetched_names(&request->fetched);
    job.wants_input = !request->with_agent;
    return &job;
}
