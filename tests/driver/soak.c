/* SPDX-License-Identifier: BSD-2-Clause */
/* usage: soak CYCLES. Life cycles in more processes than harts, with kills, stalls and hotplug. */
#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/driver/tiny.h"

#define WORKERS       6
#define HARTS         4
#define HANG_SECONDS  120
#define LOSS_MOST_KIB 8192

static struct {
    atomic_long started;
    atomic_long finished;
    atomic_long killed;
    atomic_long hotplugs;
    atomic_long stalls;
} * tally;

static long cycles;

static long random_below(long limit)
{
    return random() % limit;
}

/* Each answer depends on the enclave's private memory, and on that having started as zero. */
static _Noreturn void live(bool until_killed)
{
    struct tiny tiny = tiny_create(PAGE * (1 + random_below(8)), PAGE * (9 + random_below(512)));
    struct dorami_ioctl_run result;
    uint64_t sum = 0;

    for (long calls = random_below(32); calls > 0; calls--) {
        uint64_t value = (uint64_t)random();

        sum += value;
        REQUIRE(tiny_add(tiny, value) == sum);
    }
    REQUIRE(tiny_run(tiny, until_killed ? TINY_SPIN : TINY_EXIT, &result) == 0);
    REQUIRE(result.event == DORAMI_EVENT_EXIT && result.value == (uint32_t)sum);
    _exit(EXIT_SUCCESS);
}

static _Noreturn void live_with_runtime(void)
{
    /* It prints why it fails, and otherwise one line. */
    execlp("sh", "sh", "-c", "exec dorami run --memory 16M ./crowds churn >>churn.log", NULL);
    _exit(EXIT_FAILURE);
}

/* Holds one of the child's threads still for a moment; in place of the first, all of them. */
static void stall(pid_t child)
{
    char path[32];
    pid_t thread = child;

    snprintf(path, sizeof(path), "/proc/%d/task", child);

    DIR *threads = opendir(path);

    REQUIRE(threads);
    for (long skipped = 3 + random_below(5); skipped > 0; skipped--) {
        const struct dirent *entry = readdir(threads);

        thread = entry ? (pid_t)strtol(entry->d_name, NULL, 10) : thread;
    }
    closedir(threads);
    if (thread == child ? kill(child, SIGSTOP) != 0 : ptrace(PTRACE_SEIZE, thread, 0, 0) != 0)
        return;
    if (thread != child && ptrace(PTRACE_INTERRUPT, thread, 0, 0) <= 0)
        waitpid(thread, NULL, __WALL);
    usleep((useconds_t)random_below(30000));
    if (thread == child)
        kill(child, SIGCONT);
    else if (ptrace(PTRACE_DETACH, thread, 0, 0) != 0)
        waitpid(thread, NULL, __WALL);
    tally->stalls++;
}

static void pester(pid_t child, long most)
{
    for (siginfo_t ended = {0}; most-- > 0 &&
                                waitid(P_PID, child, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 &&
                                !ended.si_pid;) {
        usleep((useconds_t)random_below(100000));
        stall(child);
    }
}

static void run_cycle(long number)
{
    srandom((unsigned)number + 1);

    bool to_kill = random_below(4) == 0;
    pid_t child = fork();
    int status;

    REQUIRE(child >= 0);
    if (child == 0 && number % 100 == 0)
        live_with_runtime();
    if (child == 0)
        live(to_kill);
    if (number % 100 == 0)
        pester(child, to_kill ? random_below(40) : 1000);
    if (to_kill) {
        usleep((useconds_t)random_below(40000));
        kill(child, SIGKILL);
    }
    REQUIRE(waitpid(child, &status, 0) == child);
    REQUIRE(status == 0 || (to_kill && WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    tally->killed += status != 0;
    tally->finished++;
}

static void work(void)
{
    for (long number; (number = tally->started++) < cycles;)
        run_cycle(number);
}

static void set_online(long hart, bool online)
{
    char path[64];

    snprintf(path, sizeof(path), "/sys/devices/system/cpu/cpu%ld/online", hart);

    int file = open(path, O_WRONLY);

    REQUIRE(file >= 0 && write(file, online ? "1" : "0", 1) == 1 && close(file) == 0);
}

static void hotplug(void)
{
    do {
        long hart = random_below(HARTS);

        set_online(hart, false);
        usleep((useconds_t)random_below(50000));
        set_online(hart, true);
        usleep((useconds_t)random_below(200000));
        tally->hotplugs++;
    } while (tally->finished < cycles);
}

static void start(void (*job)(void))
{
    pid_t child = fork();

    REQUIRE(child >= 0);
    if (child == 0) {
        job();
        _exit(EXIT_SUCCESS);
    }
}

static void watch_progress(int number)
{
    static long seen;

    (void)number;
    REQUIRE(tally->finished + tally->stalls != seen);
    seen = tally->finished + tally->stalls;
    alarm(HANG_SECONDS);
}

/* The kernel frees a dead process's last pages only after a grace period. */
static long settled_free_memory(void)
{
    int caches = open("/proc/sys/vm/drop_caches", O_WRONLY);

    sleep(1);
    REQUIRE(write(caches, "3", 1) == 1 && close(caches) == 0);
    return free_memory();
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2 && sysconf(_SC_NPROCESSORS_ONLN) == HARTS);
    cycles = strtol(argv[1], NULL, 10);
    tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    REQUIRE(tally != MAP_FAILED);

    long before = settled_free_memory();

    for (int i = 0; i < WORKERS; i++)
        start(work);
    start(hotplug);
    signal(SIGALRM, watch_progress);
    alarm(HANG_SECONDS);
    for (int status; wait(&status) > 0;)
        REQUIRE(status == 0);

    long lost = before - settled_free_memory();

    printf(
        "%ld life cycles, %ld killed, %ld hotplugs, %ld stalls; the kernel has %ld KiB less free\n",
        (long)tally->finished, (long)tally->killed, (long)tally->hotplugs, (long)tally->stalls,
        lost);
    fflush(stdout);
    REQUIRE(tally->finished == cycles && lost < LOSS_MOST_KIB);
    require_whole_pool();
    puts("every id and every page of the pool is free");
    return EXIT_SUCCESS;
}
