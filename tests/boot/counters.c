/* SPDX-License-Identifier: BSD-2-Clause */
/* Prints what perf counts for a loop of two million instructions; or instret and cycle do. */
#include <linux/perf_event.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

static void spin(void)
{
    uint64_t rounds = 1000000;

    __asm__ volatile("1: addi %0, %0, -1; bnez %0, 1b" : "+r"(rounds));
}

/* These count the whole hart, so a try in which Linux ran another task is too high. */
static int count_directly(void)
{
    uint64_t least[2] = {UINT64_MAX, UINT64_MAX};

    for (int try = 0; try < 8; try++) {
        uint64_t counts[4];

        __asm__ volatile("rdinstret %0; rdcycle %1" : "=r"(counts[0]), "=r"(counts[1]));
        spin();
        __asm__ volatile("rdinstret %0; rdcycle %1" : "=r"(counts[2]), "=r"(counts[3]));
        for (int i = 0; i < 2; i++)
            if (counts[i + 2] - counts[i] < least[i])
                least[i] = counts[i + 2] - counts[i];
    }
    printf("%lu %lu\n", least[0], least[1]);
    return 0;
}

static int count_with_perf(void)
{
    struct perf_event_attr event = {
        .type = PERF_TYPE_HARDWARE, .size = sizeof(event), .config = PERF_COUNT_HW_INSTRUCTIONS};
    int counter = (int)syscall(SYS_perf_event_open, &event, 0, -1, -1, 0);
    uint64_t before;
    uint64_t after;

    if (counter < 0 || read(counter, &before, sizeof(before)) < 0) {
        perror("perf");
        return 1;
    }
    spin();
    if (read(counter, &after, sizeof(after)) < 0)
        return 1;
    printf("%lu\n", after - before);
    return 0;
}

int main(int argc, char **argv)
{
    (void)argv;
    return argc > 1 ? count_directly() : count_with_perf();
}
