/* SPDX-License-Identifier: BSD-2-Clause */
/* Any file as a program, through the host's ELF reader and through the runtime's. */
#include "runtime/tasks/user.h"
#include "sdk/launch/program.h"
#include "tests/enclave/simulator.h"
#include "tests/fuzz/fuzz.h"

static void answer(struct message *message)
{
    (void)message;
}

static struct trap inspect(uint64_t *registers)
{
    uint64_t argument_count = 0;

    REGION_EACH (region, current->process->space, 0, USER_END)
        if ((region->traits & PROT_WRITE) && (region->traits & PROT_EXEC))
            __builtin_trap();
    user_read(&argument_count, registers[SP], sizeof(argument_count));
    /* A script adds to them. */
    if (argument_count < 2)
        __builtin_trap();
    simulator_stop();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input file = {"program", data, size};
    struct program program;

    program_read(&program, &file, PROGRAM_OF_RELEASE_1, NULL);
    program_read(&program, &file, PROGRAM_USUAL, NULL);

    long ending = simulator_run(&(struct simulation){file, inspect, answer});

    if (ending > 0 && ending != ENDED_TOO_LARGE && (ending & ~0xFF) != ENDED_WITHOUT_PROGRAM)
        __builtin_trap();
    return 0;
}
