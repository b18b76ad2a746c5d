/* SPDX-License-Identifier: BSD-2-Clause */
/* Keeps a running sum in vector registers for long enough to be preempted. Usage: vector STEP */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define ROUNDS 3000000

static void sum_in_vectors(uint64_t lanes[2], uint64_t step)
{
    uint64_t rounds = ROUNDS;

    __asm__ volatile(".option push\n"
                     ".option arch, +v\n"
                     "vsetivli zero, 2, e64, m1, ta, ma\n"
                     "vid.v v31\n"
                     "vmv.v.x v1, %[step]\n"
                     "1: vadd.vv v31, v31, v1\n"
                     "addi %[rounds], %[rounds], -1\n"
                     "bnez %[rounds], 1b\n"
                     "vse64.v v31, (%[lanes])\n"
                     ".option pop"
                     : [rounds] "+r"(rounds)
                     : [step] "r"(step), [lanes] "r"(lanes)
                     : "memory");
}

int main(int argc, char **argv)
{
    uint64_t lanes[2] = {0};

    if (argc != 2)
        return 2;
    sum_in_vectors(lanes, strtoul(argv[1], NULL, 10));
    printf("%lu %lu\n", lanes[0], lanes[1]);
    return 0;
}
