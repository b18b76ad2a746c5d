/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/enclave/simulator.h"

#include <setjmp.h>
#include <stdlib.h>

#include "runtime/memory/sv39.h"

#define MEMORY_SIZE (1UL << 20)

static _Alignas(LAUNCH_PAGE) uint8_t memory[MEMORY_SIZE];
static _Alignas(LAUNCH_PAGE) uint8_t shared[sizeof(struct message) + DATA_LEAST];
static uint64_t root_table[TABLE_ENTRIES];
static void (*answer)(struct message *);
static jmp_buf ended;
static uint32_t exit_value;

static bool load(struct input file)
{
    static const struct runtime_header runtime = {
        .magic = RUNTIME_MAGIC, .version = RUNTIME_VERSION, .size = sizeof(runtime)};
    static const char *const arguments[] = {"program", "argument", NULL};
    struct launch_request request = {
        .runtime = {"runtime", (const uint8_t *)&runtime, sizeof(runtime)},
        .program = file,
        .files = {{"measured", (const uint8_t *)"text", 4}},
        .file_count = 1,
        .arguments = arguments,
        .memory = MEMORY_SIZE,
    };
    struct launch_image image;

    if (!launch_build(&image, &request, NULL))
        return false;
    memset(memory, 0, sizeof(memory));
    memset(shared, 0, sizeof(struct message));
    memset(root_table, 0, sizeof(root_table));
    memcpy(memory, image.bytes, image.size);
    free(image.bytes);
    machine = (struct machine){
        .root_table = root_table,
        .memory_size = MEMORY_SIZE,
        .manifest = (void *)(memory + LAUNCH_PAGE),
        .free_start = memory + image.size,
        .free_end = memory + MEMORY_SIZE,
        .shared = shared,
        .shared_size = sizeof(shared),
    };
    return true;
}

long simulator_run(struct input file, void (*program)(void), void (*host)(struct message *))
{
    if (!load(file))
        return -1;
    answer = host;
    exit_value = 0;
    if (setjmp(ended) == 0) {
        runtime_start();
        program();
    }
    return exit_value;
}

long simulator_call(uint64_t number, const uint64_t arguments[6])
{
    memcpy(&registers[A0], arguments, 6 * sizeof(uint64_t));
    registers[A7] = number;
    runtime_trap(CAUSE_SYSTEM_CALL, 0);
    return (long)registers[A0];
}

struct monitor_reply machine_call_monitor(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                          uint64_t function)
{
    (void)a0, (void)a1, (void)a2, (void)a3;
    if (function == DORAMI_SBI_CALL_HOST)
        answer((struct message *)shared);
    return (struct monitor_reply){0};
}

void machine_exit(uint32_t value)
{
    exit_value = value;
    longjmp(ended, 1);
}

uint64_t machine_ticks(void)
{
    return 0;
}

void machine_flush_pages(void)
{
}

void machine_flush_code(void)
{
}

void machine_save_floats(uint64_t state[FLOAT_STATE_WORDS])
{
    (void)state;
}

void machine_load_floats(const uint64_t state[FLOAT_STATE_WORDS])
{
    (void)state;
}

void machine_save_vectors(uint64_t *state)
{
    (void)state;
}

void machine_load_vectors(const uint64_t *state)
{
    (void)state;
}
