/* SPDX-License-Identifier: BSD-2-Clause */
/* Starting, signalling and awaiting processes. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "tests/enclave/children.h"

static char self[] = "/proc/self/exe";
static char *no_variables[] = {NULL};

/* What the cases here start: it exits with the number of its open descriptors from 10 on. */
__attribute__((constructor)) static void be_started(void)
{
    int count = 0;

    for (int file = 10; file < 20; file++)
        count += fcntl(file, F_GETFD) >= 0;
    if (getenv("STARTED"))
        _exit(count + 16 * (signal(SIGUSR1, SIG_DFL) == SIG_DFL) +
              32 * (signal(SIGUSR2, SIG_DFL) == SIG_IGN));
}

static void do_nothing(int signal)
{
    (void)signal;
}

ISOLATED_CASE(a_new_program_inherits_what_it_should)
{
    char *arguments[] = {self, NULL};
    char *variables[] = {(char[]){"STARTED=1"}, NULL};
    pid_t child;

    CHECK(dup2(0, 10) == 10 && dup3(0, 11, O_CLOEXEC) == 11);
    CHECK(signal(SIGUSR1, do_nothing) != SIG_ERR && signal(SIGUSR2, SIG_IGN) != SIG_ERR);
    CHECK(end_of(IN_CHILD(execve(self, arguments, variables))) == 49);
    CHECK(end_of(IN_CHILD(fexecve(open(self, O_RDONLY | O_CLOEXEC), arguments, variables))) == 49);
    CHECK(posix_spawn(&child, self, NULL, NULL, arguments, variables) == 0 && end_of(child) == 49);
    CHECK(posix_spawn(&child, "/tmp/absent", NULL, NULL, arguments, variables) == ENOENT);
    FAILS(execve("/tmp", arguments, no_variables), EACCES);
    variables[0] = memset(calloc(1, MEBIBYTE), 'x', MEBIBYTE - 1);
    FAILS(execve(self, arguments, variables), E2BIG);
}

ISOLATED_CASE(children_stop_go_on_and_end)
{
    pid_t child = IN_CHILD(for (;;) continue);
    siginfo_t found = {0};
    int status;

    CHECK(kill(child, SIGSTOP) == 0 && waitpid(child, &status, WUNTRACED) == child &&
          WIFSTOPPED(status));
    CHECK(kill(child, SIGCONT) == 0 && waitpid(-1, &status, WCONTINUED) == child &&
          WIFCONTINUED(status));
    CHECK(waitpid(child, &status, WNOHANG) == 0 && kill(child, SIGTERM) == 0);
    CHECK(waitid(P_PID, child, &found, WEXITED | WNOWAIT) == 0 && found.si_code == CLD_KILLED);
    CHECK(kill(child, 0) == 0 && end_of(child) == -SIGTERM);
    FAILS(kill(child, 0), ESRCH);
    FAILS(wait(NULL), ECHILD);
    CHECK(signal(SIGCHLD, SIG_IGN) != SIG_ERR && IN_CHILD(usleep(10000)) > 0);
    FAILS(wait(NULL), ECHILD);
}

ISOLATED_CASE(a_stop_does_not_cut_a_sleep_short)
{
    pid_t child = IN_CHILD(CHECK(usleep(300000) == 0));

    CHECK(usleep(50000) == 0 && kill(child, SIGSTOP) == 0 && kill(child, SIGCONT) == 0 &&
          end_of(child) == 0);
}

ISOLATED_CASE(groups_sessions_and_orphans)
{
    CHECK(setsid() == getpid() && getsid(0) == getpid() &&
          prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0);
    FAILS(setsid(), EPERM);

    pid_t first = IN_CHILD(pause());
    pid_t second = IN_CHILD(pause());

    CHECK(setpgid(first, 0) == 0 && setpgid(second, first) == 0 && getpgid(second) == first);
    CHECK(kill(-first, SIGKILL) == 0 && waitpid(-first, NULL, 0) > 0 &&
          waitpid(-first, NULL, 0) > 0);
    if ((first = fork()) == 0) {
        pid_t parent = getpid();

        IN_CHILD(while (getppid() == parent) usleep(1000); _exit(getppid() == getsid(0) ? 3 : 4));
        _exit(0);
    }

    int status;

    CHECK(end_of(first) == 0 && wait(&status) > 0 && WEXITSTATUS(status) == 3);
}

ISOLATED_CASE(a_child_tells_of_its_end)
{
    sigset_t set;
    siginfo_t found;

    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGCHLD) == 0 &&
          sigprocmask(SIG_BLOCK, &set, NULL) == 0);

    pid_t child = IN_CHILD(usleep(20000); _exit(7));
    struct pollfd ended = {(int)syscall(SYS_pidfd_open, child, 0), POLLIN, 0};

    CHECK(poll(&ended, 1, -1) == 1 && sigwaitinfo(&set, &found) == SIGCHLD);
    CHECK(found.si_pid == child && found.si_status == 7 && found.si_code == CLD_EXITED &&
          end_of(child) == 7);
}

CASE(too_much_computing_is_signalled)
{
    CHECK(end_of(IN_CHILD(setrlimit(RLIMIT_CPU, &(struct rlimit){1, 5}); for (;;) continue)) ==
          -SIGXCPU);
}

CASE(a_pipeline_carries_every_byte)
{
    static unsigned char bytes[70001];
    long total = 0;
    int ends[2];

    CHECK(pipe(ends) == 0);

    pid_t writer = IN_CHILD(for (long i = 0; i < 30 * (long)sizeof(bytes); i++) {
        bytes[i % sizeof(bytes)] = i % 251;
        CHECK((i + 1) % sizeof(bytes) || write(ends[1], bytes, sizeof(bytes)) == sizeof(bytes));
    });

    close(ends[1]);
    for (long size; (size = read(ends[0], bytes, 1 + total % 9000)) > 0; total += size)
        for (long i = 0; i < size; i++)
            CHECK(bytes[i] == (total + i) % 251);
    CHECK(total == 30 * sizeof(bytes) && end_of(writer) == 0 && close(ends[0]) == 0);
}
