/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A host that serves a program honestly but for one lie, for each lie in turn, and prints how each
 * run ended. It is libdorami, linked with --wrap=serve.
 * Usage: liar RUNTIME PROGRAM
 */
#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "sdk/serve.h"

#define FIELD(name)          offsetof(struct message, name)
#define IN(area, type, name) (FIELD(area) + offsetof(type, name))

/* Overwrites `size` bytes of the reply to an operation. */
static const struct lie {
    const char *name;
    const char *victim;
    enum operation operation;
    size_t offset;
    size_t size;
    int64_t value;
} lies[] = {
    {"none", "everything", HOST_CRASH, FIELD(flags), 0, 0},
    {"read_too_much", "reads", HOST_READ, FIELD(result), 8, 17},
    {"read_a_wild_error", "reads", HOST_READ, FIELD(result), 8, -4096},
    {"wrote_too_much", "writes", HOST_WRITE, FIELD(result), 8, 2},
    {"sent_too_much", "writes", HOST_SEND_FILE, FIELD(result), 8, 2},
    {"sought_elsewhere", "reads", HOST_SEEK, FIELD(result), 8, 3},
    {"negative_size", "stats", HOST_STAT, IN(record, struct stat, st_size), 8, -1},
    {"too_many_nanoseconds", "stats", HOST_STAT, IN(record, struct stat, st_mtim.tv_nsec), 8,
     NANOSECONDS},
    {"zero_in_a_link", "stats", HOST_READLINK, FIELD(data), 1, 0},
    {"negative_backlog", "controls", HOST_IOCTL, FIELD(record), 4, -1},
    {"unknown_lock", "controls", HOST_FCNTL, IN(record, struct flock, l_type), 2, 9},
    {"entry_past_the_listing", "lists", HOST_LIST, IN(data, struct dirent, d_reclen), 2, 0x4000},
    {"entry_of_no_size", "lists", HOST_LIST, IN(data, struct dirent, d_reclen), 2, 0},
    {"slash_in_a_name", "lists", HOST_LIST, IN(data, struct dirent, d_name), 1, '/'},
    {"unasked_poll_event", "polls", HOST_POLL, IN(data, struct poll_entry, ready), 2, POLLPRI},
    {"endless_poll_timed_out", "polls", HOST_POLL, FIELD(result), 8, 0},
    {"unknown_epoll_token", "polls", HOST_EPOLL_WAIT, IN(data, struct epoll_notice, token), 4, 7},
    {"too_many_epoll_events", "polls", HOST_EPOLL_WAIT, FIELD(result), 8, 2},
    {"address_too_long", "connects", HOST_ADDRESS, FIELD(record_size), 8, 100},
    {"option_too_long", "connects", HOST_GET_OPTION, FIELD(record_size), 8, 8},
    {"received_too_much", "connects", HOST_RECEIVE, FIELD(result), 8, 17},
    {"time_before_the_epoch", "times", HOST_CLOCKS, IN(record, struct clocks, real), 8,
     -NANOSECONDS},
    {"relative_working_folder", "asks_where", HOST_GREET, FIELD(paths), 1, '\0'},
    {"reply_too_long", "calls", HOST_CALL, FIELD(result), 8, 17},
    {"descriptor_of_its_choice", "connects", HOST_SOCKET, FIELD(result), 8, 1},
    {"forged_fault", "reads", HOST_READ, FIELD(arrived_signals), 8, SIGNAL_BIT(SIGSEGV)},
    {"clock_turned_back", "times", HOST_CLOCKS, IN(record, struct clocks, monotonic), 8, 0},
};

static const struct lie *current;
static int told;

long __real_serve(struct dorami_enclave *enclave);
long __wrap_serve(struct dorami_enclave *enclave);

long __wrap_serve(struct dorami_enclave *enclave)
{
    struct message *message = enclave->message;

    /* With no tick rate, each reading of the clock comes here. */
    enclave->greeting.tick_rate = 0;
    message->result = __real_serve(enclave);
    /* The first clock reading is honest, so that the next can contradict it. */
    if (message->operation == current->operation &&
        (current->operation != HOST_CLOCKS || told++ > 0))
        memcpy((char *)message + current->offset, &current->value, current->size);
    return message->result;
}

static long reply(void *context, uint32_t function, const void *request, size_t size, void *to,
                  size_t capacity)
{
    (void)context, (void)function, (void)request, (void)size, (void)to;
    return (long)capacity;
}

int main(int argc, char **argv)
{
    for (current = lies; argc == 3 && current < lies + sizeof(lies) / sizeof(lies[0]); current++) {
        struct dorami_options options = DORAMI_OPTIONS;
        struct dorami_error error = {0};

        options.runtime = argv[1];
        options.program = argv[2];
        options.arguments = (const char *[]){argv[2], current->victim, NULL};
        options.directories = (const char *[]){".", NULL};
        options.memory = 2 << 20;
        options.flags = DORAMI_NET;
        options.on_call = reply;
        told = 0;

        struct dorami_enclave *enclave = dorami_create(&options, &error);
        int status = enclave ? dorami_run(enclave, &error) : -1;

        dorami_destroy(enclave);
        printf("%s %s\n", current->name,
               status >= 0            ? (status ? "fooled" : "unharmed")
               : error.code == EPROTO ? "caught"
                                      : error.text);
    }
    return 0;
}
