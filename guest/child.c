/* SPDX-License-Identifier: BSD-2-Clause */
#include "guest/child.h"

#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    EXIT_NOT_RUNNABLE = 126,
    EXIT_NOT_FOUND = 127
};

static const char *remedy(const char *program, int error)
{
    if (error == EACCES)
        return "make it executable with chmod +x";
    if (error != ENOENT)
        return "check the command";
    if (access(program, F_OK) != 0)
        return "copy it into the guest with --add";
    if (!strchr(program, '/'))
        return "write ./ before the name of an added file";
    return "the guest lacks its interpreter; link it with -static, or start it with #!/bin/sh";
}

static _Noreturn void execute(char **arguments)
{
    sigset_t none;

    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvp(arguments[0], arguments);

    int error = errno;

    fprintf(stderr, "dorami boot: cannot run %s: %s; %s\n", arguments[0], strerror(error),
            remedy(arguments[0], error));
    _exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_NOT_RUNNABLE);
}

static bool start_on_terminal(struct child *child, char **arguments)
{
    child->id = forkpty(&child->output, NULL, NULL, NULL);
    if (child->id == 0)
        execute(arguments);
    if (child->id < 0)
        return false;
    child->input = dup(child->output);
    return true;
}

static bool start_on_pipes(struct child *child, char **arguments, bool merged)
{
    int input[2];
    int output[2];
    int errors[2];

    if (pipe2(input, O_CLOEXEC) < 0 || pipe2(output, O_CLOEXEC) < 0 || pipe2(errors, O_CLOEXEC) < 0)
        return false;
    *child = (struct child){fork(), input[1], output[0], errors[0]};
    if (child->id == 0) {
        setsid();
        dup2(input[0], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        dup2(merged ? output[1] : errors[1], STDERR_FILENO);
        execute(arguments);
    }
    close(input[0]);
    close(output[1]);
    close(errors[1]);
    return child->id > 0 && fcntl(child->errors, F_SETFL, O_NONBLOCK) == 0;
}

bool child_start(struct child *child, char **arguments, enum streams streams)
{
    child->errors = -1;

    bool started = streams == STREAMS_TERMINAL
                       ? start_on_terminal(child, arguments)
                       : start_on_pipes(child, arguments, streams == STREAMS_MERGED);

    return started && fcntl(child->input, F_SETFL, O_NONBLOCK) == 0 &&
           fcntl(child->output, F_SETFL, O_NONBLOCK) == 0;
}
