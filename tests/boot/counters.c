/* SPDX-License-Identifier: BSD-2-Clause */
/* Prints how many instructions perf counts for a loop of two million. */
#include <linux/perf_event.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

int main(void)
{
    struct perf_event_attr event = {
        .type = PERF_TYPE_HARDWARE, .size = sizeof(event), .config = PERF_COUNT_HW_INSTRUCTIONS};
    int counter = (int)syscall(SYS_perf_event_open, &event, 0, -1, -1, 0);
    uint64_t rounds = 1000000;
    uint64_t before;
    uint64_t after;

    if (counter < 0 || read(counter, &before, sizeof(before)) < 0) {
        perror("perf");
        return 1;
    }
    __asm__ volatile("1: addi %0, %0, -1; bnez %0, 1b" : "+r"(rounds));
    if (read(counter, &after, sizeof(after)) < 0)
        return 1;
    printf("%lu\n", after - before);
    return 0;
}
