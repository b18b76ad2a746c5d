/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A host that serves a program honestly but for one lie, for each lie in turn, and prints how each
 * run ended. It is libdorami, linked with --wrap for two of its functions.
 * Usage: liar RUNTIME PROGRAM
 */
#include <dirent.h>
#include <elf.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "sdk/serve/host.h"

#define FIELD(name)          offsetof(struct message, name)
#define IN(area, type, name) (FIELD(area) + offsetof(type, name))
#define GREETING(name)       IN(data, struct host_greeting, name)

/* Overwrites `size` bytes of the reply to an operation. The board's page lies just before it. */
static const struct lie {
    const char *name;
    const char *victim;
    enum host_operation operation;
    size_t offset;
    size_t size;
    int64_t value;
} lies[] = {
    {"none", "everything", HOST_YIELD, FIELD(extra), 0, 0},
    {"read_too_much", "reads", HOST_READ, FIELD(result), 8, 17},
    {"read_a_wild_error", "reads", HOST_READ, FIELD(result), 8, -4096},
    {"read_found_no_child", "reads", HOST_READ, FIELD(result), 8, -ECHILD},
    {"file_would_block", "reads", HOST_READ, FIELD(result), 8, -EAGAIN},
    {"wrote_too_much", "writes", HOST_WRITE, FIELD(result), 8, 2},
    {"wrote_nothing", "writes", HOST_WRITE, FIELD(result), 8, 0},
    {"appended_before_the_start", "appends", HOST_WRITE, FIELD(extra), 8, 0},
    {"sent_too_much", "sends", HOST_SEND_FILE, FIELD(result), 8, 2},
    {"sought_elsewhere", "seeks", HOST_SEEK, FIELD(result), 8, 3},
    {"unknown_flags", "seeks", HOST_GREET, GREETING(stream_flags), 4, 1 << 30},
    {"mapping_ends_early", "maps", HOST_READ_PAGE, FIELD(result), 8, 1},
    {"negative_size", "stats", HOST_STAT, IN(record, struct stat, st_size), 8, -1},
    {"too_many_nanoseconds", "stats", HOST_STAT, IN(record, struct stat, st_mtim.tv_nsec), 8,
     NANOSECONDS},
    {"unknown_type", "stats", HOST_STAT, IN(record, struct stat, st_mode), 4, 0170000},
    {"zero_in_a_link", "stats", HOST_READLINK, FIELD(data), 1, 0},
    {"negative_backlog", "connects", HOST_IOCTL, FIELD(record), 4, -1},
    {"unknown_lock", "locks", HOST_LOCK_RANGE, IN(record, struct flock, l_type), 2, 9},
    {"closed_no_lock", "unlocks", HOST_CLOSE, FIELD(result), 8, -EBADF},
    {"closed_nothing_written", "closes", HOST_CLOSE, FIELD(result), 8, -EBADF},
    {"entry_past_the_listing", "lists", HOST_LIST, IN(data, struct dirent, d_reclen), 2, 0x4000},
    {"entry_of_no_size", "lists", HOST_LIST, IN(data, struct dirent, d_reclen), 2, 0},
    {"slash_in_a_name", "lists", HOST_LIST, IN(data, struct dirent, d_name), 1, '/'},
    {"unasked_poll_event", "polls", HOST_POLL, IN(data, struct poll_entry, ready), 2, POLLPRI},
    {"unknown_epoll_token", "polls", HOST_EPOLL_WAIT, IN(data, struct host_event, token), 8, 7},
    {"unasked_epoll_event", "polls", HOST_EPOLL_WAIT, IN(data, struct host_event, events), 8,
     POLLPRI},
    {"too_many_epoll_events", "polls", HOST_EPOLL_WAIT, FIELD(result), 8, 2},
    {"address_too_long", "connects", HOST_ADDRESS, FIELD(record_size), 4, 100},
    {"address_of_another_family", "connects", HOST_ADDRESS, FIELD(record), 2, AF_UNIX},
    {"option_too_long", "connects", HOST_GET_OPTION, FIELD(record_size), 4, 8},
    {"datagram_sent_in_part", "connects", HOST_SEND, FIELD(result), 8, 0},
    {"received_too_much", "connects", HOST_RECEIVE, FIELD(result), 8, 17},
    {"time_before_the_epoch", "times", HOST_CLOCKS, IN(record, struct clocks, real), 8,
     -NANOSECONDS},
    {"relative_working_folder", "asks_where", HOST_GREET, GREETING(working_folder), 1, '\0'},
    {"reply_too_long", "calls", HOST_CALL, FIELD(result), 8, 17},
    {"descriptor_of_its_choice", "connects", HOST_SOCKET, FIELD(result), 8, 1},
    {"changed_program", "reads", HOST_FETCH, -BLOCK_SIZE + offsetof(Elf64_Ehdr, e_entry), 8, 0},
    {"opened_a_link", "maps", HOST_OPEN, IN(record, struct stat, st_mode), 4, S_IFLNK},
    {"grew_after_opening", "stats_later", HOST_OPEN, IN(record, struct stat, st_size), 8, 1},
    {"inode_number_used_again", "binds_twice", HOST_STAT, IN(record, struct stat, st_ino), 8, 7},
    {"forged_fault", "reads", HOST_READ, FIELD(attention), 4, 1},
    {"clock_turned_back", "times", HOST_CLOCKS, IN(record, struct clocks, monotonic), 8, 0},
};

static const struct lie *current;
static int told;

long __real_serve(struct worker *worker);
long __wrap_serve(struct worker *worker);
void __wrap_lending_begin(const struct worker *worker);

/* The driver would answer honestly. */
void __wrap_lending_begin(const struct worker *worker)
{
    worker->host->board->allows_closing = true;
}

long __wrap_serve(struct worker *worker)
{
    struct message *message = worker->message;

    /*
     * With no tick rate, each reading of the clock comes here. With one far too high, an opening's
     * status does not grow old merely because the machine is busy.
     */
    worker->host->greeting.tick_rate = current->operation == HOST_OPEN ? NANOSECONDS : 0;
    worker->host->board->arrived_signals = SIGNAL_BIT(SIGSEGV);
    message->result = __real_serve(worker);
    /* So the victim asks for news from the host. */
    if (worker->operation == HOST_OPEN && (worker->a[2] & O_SYNC))
        message->attention = 1;
    /* The first clock readings are honest, so that the next can contradict them. */
    if (worker->operation == current->operation &&
        (current->operation != HOST_CLOCKS || told++ > 1))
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
