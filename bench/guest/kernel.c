/* SPDX-License-Identifier: BSD-2-Clause */
/* What the runtime does in Linux's place: clocks, processes, pipes and futexes. */
#include <linux/futex.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/guest/measure.h"

enum {
    ROUNDS = 3,
    PIPE_PIECE = 64 << 10
};

static void read_clock(unsigned count)
{
    struct timespec now;

    while (count-- > 0)
        clock_gettime(CLOCK_MONOTONIC, &now);
}

static void await(pid_t child)
{
    int status;

    check(child > 0 && waitpid(child, &status, 0) == child && status == 0, "run a child");
}

static void start_programs(unsigned count)
{
    while (count-- > 0) {
        pid_t child = fork();

        if (child == 0)
            _exit(execl("/proc/self/exe", "kernel", "child", NULL));
        await(child);
    }
}

static void fill_pipe(unsigned count)
{
    static char bytes[PIPE_PIECE];
    size_t total = 0;
    int ends[2];

    check(pipe(ends) == 0, "make a pipe");

    pid_t child = fork();

    for (unsigned i = 0; child == 0; i++)
        if (i == count || write(ends[1], bytes, sizeof(bytes)) != sizeof(bytes))
            _exit(i != count);
    close(ends[1]);
    for (ssize_t size; (size = read(ends[0], bytes, sizeof(bytes))) > 0;)
        total += (size_t)size;
    close(ends[0]);
    await(child);
    check(total == count * sizeof(bytes), "read all of the pipe");
}

static atomic_int turn;
static unsigned turns_each;

static void take_turns(int own)
{
    for (unsigned i = 0; i < turns_each; i++) {
        while (turn != own)
            syscall(SYS_futex, &turn, FUTEX_WAIT_PRIVATE, !own, NULL);
        turn = !own;
        syscall(SYS_futex, &turn, FUTEX_WAKE_PRIVATE, 1);
    }
}

static void *take_second_turns(void *unused)
{
    take_turns(1);
    return unused;
}

static void hand_over(unsigned count)
{
    pthread_t other;

    turns_each = count / 2;
    check(pthread_create(&other, NULL, take_second_turns, NULL) == 0, "start a thread");
    take_turns(0);
    pthread_join(other, NULL);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*repeat)(unsigned count);
        unsigned count;
    } operations[] = {{"clock_gettime", read_clock, 2000},
                      {"fork, exec and wait", start_programs, 20},
                      {"64 KiB through a pipe", fill_pipe, 200},
                      {"futex hand-over", hand_over, 2000}};

    (void)argv;
    for (size_t i = 0; argc == 1 && i < ROUNDS * COUNT_OF(operations); i++) {
        unsigned count = operations[i / ROUNDS].count;
        uint64_t start = nanoseconds(CLOCK_MONOTONIC);

        operations[i / ROUNDS].repeat(count);
        printf("%s\t%" PRIu64 "\n", operations[i / ROUNDS].name,
               (nanoseconds(CLOCK_MONOTONIC) - start) / count);
    }
    return 0;
}
