/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * usage: [SERVER=PID] elapsed NAME COMMAND...
 * Times a command from its start to its end, or what it costs that server. Its output goes to the
 * file /root/output.
 */
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include "bench/guest/client.h"

int main(int argc, char **argv)
{
    const char *server = getenv("SERVER");
    clockid_t clock = server ? clock_of(server) : CLOCK_MONOTONIC;
    int report = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    pid_t child;
    int status;

    check(argc > 2 && freopen("/root/output", "w", stdout), "prepare the command");

    uint64_t start = nanoseconds(clock);
    bool succeeded = posix_spawnp(&child, argv[2], NULL, NULL, argv + 2, environ) == 0 &&
                     waitpid(child, &status, 0) == child && status == 0;
    uint64_t cost = nanoseconds(clock) - start;

    dup2(report, STDOUT_FILENO);
    check(succeeded, "run the command");
    printf("%s\t%" PRIu64 "\n", argv[1], cost);
    return 0;
}
