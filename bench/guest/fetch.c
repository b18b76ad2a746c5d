/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * usage: fetch SERVER-PID FOLDER NAME COUNT
 * Fetches a file from the server on the guest's loopback, one connection a request, and compares
 * it.
 */
#include <fcntl.h>
#include <signal.h>
#include <string.h>

#include "bench/guest/client.h"

#define FILE_MOST (10 << 20)

static char original[FILE_MOST];
static char reply[FILE_MOST + 4096];

static size_t read_all(int file, char *buffer, size_t capacity)
{
    size_t size = 0;

    for (ssize_t count; (count = read(file, buffer + size, capacity - size)) > 0;)
        size += (size_t)count;
    close(file);
    return size;
}

/* Gives the time from connecting to the last byte. */
static uint64_t fetch(const char *name, size_t file_size)
{
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);
    int connection = connect_to_server();

    dprintf(connection, "GET /%s HTTP/1.0\r\n\r\n", name);

    size_t size = read_all(connection, reply, sizeof(reply));
    uint64_t latency = nanoseconds(CLOCK_MONOTONIC) - start;

    check(size > file_size && memcmp(reply + strlen("HTTP/1.x"), " 200", 4) == 0 &&
              memcmp(reply + size - file_size, original, file_size) == 0,
          "receive the file");
    return latency;
}

static void step_over(int number, siginfo_t *details, void *context)
{
    (void)number;
    (void)details;
    ((ucontext_t *)context)->uc_mcontext.__gregs[REG_PC] += 4;
}

/* A breakpoint, which nothing else causes, brackets the requests in QEMU's log of traps. */
static void mark(void)
{
    sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = step_over, .sa_flags = SA_SIGINFO},
              NULL);
    __asm__ volatile(".option push; .option norvc; ebreak; .option pop");
}

int main(int argc, char **argv)
{
    uint64_t latency = 0;

    check(argc == 5 && chdir(argv[2]) == 0, "give a process, a folder, a name and a count");

    clockid_t server_clock = clock_of(argv[1]);
    const char *name = argv[3];
    uint64_t count = strtoul(argv[4], NULL, 10);
    size_t size = read_all(open(name, O_RDONLY), original, sizeof(original));

    check(size > 0 && count > 0, "read the file");
    fetch(name, size);
    mark();

    uint64_t server_start = nanoseconds(server_clock);

    for (uint64_t i = 0; i < count; i++)
        latency += fetch(name, size);

    uint64_t server = nanoseconds(server_clock) - server_start;

    mark();
    printf("requests\t%s\t%" PRIu64 "\n", name, count);
    printf("server\t%s\t%" PRIu64 "\n", name, server / count);
    printf("latency\t%s\t%" PRIu64 "\n", name, latency / count);
    return 0;
}
