/* SPDX-License-Identifier: BSD-2-Clause */
/* Many threads and processes: at their limits, and in endless churn. Each case is run by its name.
 */
#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>

#include "tests/enclave/children.h"

#define CHURNERS 4

static void *block(void *argument)
{
    pause();
    return argument;
}

CASE(threads_run_out)
{
    pthread_attr_t small;
    pthread_t thread;
    long count = 1;
    int error;

    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 32 * PAGE) == 0);
    while ((error = pthread_create(&thread, &small, block, NULL)) == 0)
        count++;
    CHECK(error == EAGAIN);
    printf("%ld\n", count);
}

CASE(processes_run_out)
{
    long count = 1;

    for (pid_t child; (child = fork()) >= 0; count++)
        if (child == 0)
            pause();
    CHECK((errno == EAGAIN || errno == ENOMEM) && kill(-1, SIGKILL) == 0);
    for (long i = 1; i < count; i++)
        CHECK(wait(NULL) > 0);
    CHECK(end_of(IN_CHILD(_exit(3))) == 3);
    printf("%ld\n", count);
}

/* A frame that is used again too soon shows as another's pattern. */
static void *use_memory(void *argument)
{
    long mark = (long)argument;
    size_t words = (1 + mark % 16) * PAGE / sizeof(long);

    for (int round = 0; round < 4; round++) {
        volatile long *own = mmap(NULL, words * sizeof(long), PROT_READ | PROT_WRITE,
                                  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

        CHECK(own != MAP_FAILED);
        for (size_t i = 0; i < words; i += 64) {
            CHECK(own[i] == 0);
            own[i] = mark;
        }
        sched_yield();
        for (size_t i = 0; i < words; i += 64)
            CHECK(own[i] == mark);
        CHECK(munmap((void *)own, words * sizeof(long)) == 0);
    }
    return NULL;
}

static void *count_up(void *counter)
{
    for (;;)
        ++*(volatile long *)counter;
    return NULL;
}

/* After a fork, what the parent's running thread writes must not show in the child. */
static void live(long seed, int channel)
{
    static volatile long counter;
    pthread_t threads[3];

    CHECK(pthread_create(threads, NULL, count_up, (void *)&counter) == 0);
    for (long i = 0; i < 3; i++)
        CHECK(pthread_create(&threads[i], NULL, use_memory, (void *)(seed + i)) == 0);
    CHECK(end_of(IN_CHILD(long seen = counter; usleep(1000); CHECK(counter == seen))) == 0);
    for (long i = 0; i < 3; i++)
        CHECK(pthread_join(threads[i], NULL) == 0);
    CHECK(write(open("/tmp", O_TMPFILE | O_RDWR, 0600), &seed, sizeof(seed)) > 0 &&
          write(channel, &seed, sizeof(seed)) > 0);
    if (seed % 2)
        execl("/proc/self/exe", "crowds", "nothing", NULL);
}

static void churn_alone(long first, long rounds)
{
    for (long seed = first; seed < first + rounds; seed++) {
        long answer = 0;
        int ends[2];

        CHECK(pipe(ends) == 0);

        pid_t child = IN_CHILD(live(seed, ends[1]));

        CHECK(close(ends[1]) == 0);
        if (seed % 3 == 0)
            CHECK(usleep(seed % 20 * 500) == 0 && kill(child, SIGKILL) == 0);
        else
            CHECK(read(ends[0], &answer, sizeof(answer)) > 0 && answer == seed);

        int status = end_of(child);

        CHECK((status == 0 || (seed % 3 == 0 && status == -SIGKILL)) && close(ends[0]) == 0);
    }
}

static long free_pages_after_churn(long rounds)
{
    struct sysinfo system;

    for (long i = 0; i < CHURNERS; i++)
        IN_CHILD(churn_alone(1 + i * rounds, rounds));
    for (int status; wait(&status) > 0;)
        CHECK(status == 0);
    /* Orphans end by themselves. */
    while (sysinfo(&system) == 0 && system.procs > 1)
        usleep(1000);
    return (long)(system.freeram / PAGE);
}

/* What the runtime takes once and keeps: counts for frames that are shared, and this file. */
static void warm_up(void)
{
    struct sysinfo system;

    CHECK(sysinfo(&system) == 0);

    size_t size = system.freeram - MEBIBYTE / 2;
    char *bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    for (size_t i = 0; i < size; i += PAGE)
        bytes[i] = 1;
    CHECK(end_of(IN_CHILD()) == 0 && munmap(bytes, size) == 0 && mlockall(MCL_CURRENT) == 0);
}

CASE(churn)
{
    warm_up();

    long before = free_pages_after_churn(2);
    const char *rounds = getenv("ROUNDS");
    long after = free_pages_after_churn(rounds ? strtol(rounds, NULL, 10) : 4);

    if (after != before)
        printf("%ld pages lost\n", before - after);
    CHECK(after >= before);
}
