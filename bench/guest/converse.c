/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * usage: converse SERVER-PID NAME CONNECTIONS REQUEST ENDING
 * Keeps one request under way on each connection. A line's end is added to the request, and each
 * reply must finish with the ending and a line's end. Prints the server's cost of one.
 */
#include <string.h>

#include "bench/guest/client.h"

enum {
    CONNECTIONS_MOST = 50,
    REQUESTS = 500,
    ROUNDS = 3
};

static char *as_line(const char *text)
{
    char *line;

    check(asprintf(&line, "%s\r\n", text) > 0, "allocate");
    return line;
}

static void receive(int connection, const char *ending)
{
    static char reply[4096];
    size_t length = strlen(ending);

    for (size_t size = 0; size < length || memcmp(reply + size - length, ending, length) != 0;) {
        ssize_t count = read(connection, reply + size, sizeof(reply) - size);

        check(count > 0, "receive the reply");
        size += (size_t)count;
    }
}

int main(int argc, char **argv)
{
    int connections[CONNECTIONS_MOST];
    size_t count = argc == 6 ? strtoul(argv[3], NULL, 10) : 0;

    check(count > 0 && count <= CONNECTIONS_MOST && REQUESTS % count == 0, "understand the usage");

    clockid_t server = clock_of(argv[1]);
    char *request = as_line(argv[4]);
    char *ending = as_line(argv[5]);

    for (size_t i = 0; i < count; i++) {
        connections[i] = connect_to_server();
        setsockopt(connections[i], SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){.tv_sec = 20},
                   sizeof(struct timeval));
    }
    for (int round = 0; round < ROUNDS; round++) {
        uint64_t start = nanoseconds(server);

        for (size_t done = 0; done < REQUESTS; done += count) {
            for (size_t i = 0; i < count; i++)
                check(write(connections[i], request, strlen(request)) > 0, "send the request");
            for (size_t i = 0; i < count; i++)
                receive(connections[i], ending);
        }
        printf("%s\t%zu at once\t%" PRIu64 "\n", argv[2], count,
               (nanoseconds(server) - start) / REQUESTS);
    }
    free(request);
    free(ending);
    return 0;
}
