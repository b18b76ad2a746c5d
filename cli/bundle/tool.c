/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/bundle/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void become(const char *const *arguments, int input, int output)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    signal(SIGPIPE, SIG_DFL);
    dup2(input < 0 ? open("/dev/null", O_RDONLY | O_CLOEXEC) : input, STDIN_FILENO);
    dup2(output, STDOUT_FILENO);
    execvp(arguments[0], (char *const *)arguments);
    cli_warn("cannot run %s: %s; install it", arguments[0], strerror(errno));
    _exit(EXIT_UNUSABLE);
}

static struct tool start(const char *const *arguments, int other, bool reading)
{
    struct tool tool = {.process = -1};
    int ends[2];

    /* Whoever started this command may have ignored it, and the tool's status would be lost. */
    signal(SIGCHLD, SIG_DFL);
    if (pipe2(ends, O_CLOEXEC) == 0 && (tool.pipe = fdopen(ends[!reading], reading ? "r" : "w")))
        tool.process = fork();
    if (tool.process < 0)
        cli_refuse("cannot start %s: %s", arguments[0], strerror(errno));
    if (tool.process == 0)
        become(arguments, reading ? other : ends[0], reading ? ends[1] : other);
    close(ends[reading]);
    return tool;
}

struct tool tool_read_from(const char *const *arguments, int input)
{
    return start(arguments, input, true);
}

struct tool tool_write_to(const char *const *arguments, int output)
{
    signal(SIGPIPE, SIG_IGN);
    return start(arguments, output, false);
}

bool tool_finish(struct tool *tool)
{
    bool intact = !ferror(tool->pipe);
    int status;

    intact = fclose(tool->pipe) == 0 && intact;
    return waitpid(tool->process, &status, 0) == tool->process && status == 0 && intact;
}
