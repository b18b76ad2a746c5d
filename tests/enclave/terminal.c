/* SPDX-License-Identifier: BSD-2-Clause */
/* Runs a command on a terminal, types Ctrl-C once it has printed, and says how it ended. */
#include <pty.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/enclave/check.h"

int main(int argc, char **argv)
{
    int terminal;
    int status;
    char text[64];
    pid_t child = forkpty(&terminal, NULL, NULL, NULL);

    CHECK(argc > 1 && child >= 0);
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        return execvp(argv[1], argv + 1);
    }
    CHECK(read(terminal, text, sizeof(text)) >= 5 && memcmp(text, "ready", 5) == 0);
    usleep(100000);
    CHECK(write(terminal, "\003", 1) == 1 && waitpid(child, &status, 0) == child);
    printf("%s %d\n", WIFSIGNALED(status) ? "signal" : "exit",
           WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
    return 0;
}
