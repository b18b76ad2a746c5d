/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: elapsed NAME COMMAND... Times a command from its start to its end. */
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/guest/measure.h"

int main(int argc, char **argv)
{
    uint64_t start = nanoseconds(CLOCK_MONOTONIC);
    pid_t child;
    int status;

    check(argc > 2 && posix_spawnp(&child, argv[2], NULL, NULL, argv + 2, environ) == 0,
          "start the command");
    check(waitpid(child, &status, 0) == child && status == 0, "run the command");
    printf("%s\t%" PRIu64 "\n", argv[1], nanoseconds(CLOCK_MONOTONIC) - start);
    return 0;
}
