/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/enclave/simulator.h"

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <ucontext.h>

#include "runtime/machine/sv39.h"
#include "sdk/launch/launch.h"

#define MEMORY_SIZE (1UL << 20)
#define FIBERS      24
#define STACK_SIZE  0x40000

struct fiber {
    ucontext_t context;
    void (*start)(void *);
    void *argument;
    const void *stack;
    size_t stack_size;
};

struct machine machine;
const uint8_t machine_vdso[16];
__asm__(".global machine_vdso_sigreturn, machine_vdso_end\n"
        ".set machine_vdso_sigreturn, machine_vdso\n"
        ".set machine_vdso_end, machine_vdso + 16");

extern uint8_t __start_runtime_data[], __stop_runtime_data[];

static _Alignas(PAGE_SIZE) uint8_t memory[MEMORY_SIZE];
static _Alignas(
    PAGE_SIZE) uint8_t shared[sizeof(struct board) + sizeof(struct message) + DATA_LEAST];
static _Alignas(PAGE_SIZE) uint64_t root_table[TABLE_ENTRIES];
static _Alignas(16) uint8_t stacks[FIBERS][STACK_SIZE];
static struct fiber fibers[FIBERS], outside, *running;
static size_t fiber_count;
static const struct simulation *played;
static struct launch_image image;
static uint64_t ticks;
static uint32_t exit_value;

/* Newer sanitizers move locals to a stack of their own, which each switch below would free. */
const char *__asan_default_options(void)
{
    return "detect_stack_use_after_return=0";
}

static void go_to(struct fiber *to)
{
    struct fiber *from = running;

    running = to;
    __sanitizer_start_switch_fiber(NULL, to->stack, to->stack_size);
    swapcontext(&from->context, &to->context);
    __sanitizer_finish_switch_fiber(NULL, NULL, NULL);
}

static void begin(void)
{
    bool is_first = running == fibers;

    __sanitizer_finish_switch_fiber(NULL, is_first ? &outside.stack : NULL,
                                    is_first ? &outside.stack_size : NULL);
    running->start(running->argument);
}

void machine_prepare(struct continuation *continuation, void *stack, size_t size,
                     void (*start)(void *), void *argument)
{
    (void)stack, (void)size;
    if (fiber_count == FIBERS)
        simulator_stop();

    struct fiber *fiber = &fibers[fiber_count];

    *fiber = (struct fiber){.start = start,
                            .argument = argument,
                            .stack = stacks[fiber_count++],
                            .stack_size = STACK_SIZE};
    __asan_unpoison_memory_region(fiber->stack, STACK_SIZE);
    getcontext(&fiber->context);
    fiber->context.uc_stack = (stack_t){.ss_sp = (void *)fiber->stack, .ss_size = STACK_SIZE};
    makecontext(&fiber->context, begin, 0);
    /* Or the sanitizer would forget what it knows of the stack at each switch. */
    fiber->context.uc_stack = (stack_t){0};
    continuation->stack_pointer = fiber;
}

void machine_switch(struct continuation *from, const struct continuation *to)
{
    from->stack_pointer = running;
    go_to(to->stack_pointer);
}

void machine_exit(uint32_t value)
{
    exit_value = value;
    go_to(&outside);
    abort();
}

void simulator_stop(void)
{
    machine_exit(0);
}

/* The sanitizer's own gaps lie between the variables. */
__attribute__((no_sanitize("address"))) static void zero_variables(void)
{
    for (volatile uint8_t *next = __start_runtime_data; next < __stop_runtime_data; next++)
        *next = 0;
}

static bool load(struct input program)
{
    static const struct runtime_header runtime = {.magic = RUNTIME_MAGIC,
                                                  .version = RUNTIME_VERSION,
                                                  .size = sizeof(runtime),
                                                  .core_size = sizeof(runtime)};
    struct input files[] = {{"measured", (const uint8_t *)"#!/program\n", 11}};
    struct launch_request request = {
        .runtime = {"runtime", (const uint8_t *)&runtime, sizeof(runtime)},
        .program = program,
        .program_place = "/program",
        .files = files,
        .file_count = 1,
        .arguments = (const char *const[]){"program", "argument", NULL},
        .memory = MEMORY_SIZE,
    };

    image = (struct launch_image){.bundle = -1};
    if (!launch_build(&image, &request, NULL))
        return false;
    memset(memory, 0, sizeof(memory));
    memset(shared, 0, sizeof(shared) - DATA_LEAST + 2 * PAGE_SIZE);
    memcpy(memory, image.bytes, image.size);
    machine = (struct machine){
        .root_table = root_table,
        .memory_size = MEMORY_SIZE,
        .manifest = (void *)(memory + PAGE_SIZE),
        .free_start = memory + image.size,
        .free_end = memory + MEMORY_SIZE,
        .shared = shared,
        .shared_size = sizeof(shared),
    };
    return true;
}

static void start_runtime(void *unused)
{
    (void)unused;
    runtime_start();
}

long simulator_run(const struct simulation *simulation)
{
    struct continuation first;

    if (!load(simulation->program))
        return -1;
    played = simulation;
    zero_variables();
    ticks = fiber_count = 0;
    running = &outside;
    machine_prepare(&first, NULL, 0, start_runtime, NULL);
    go_to(first.stack_pointer);
    simulator_reset_heap();
    launch_free(&image);
    return exit_value;
}

struct trap machine_run_user(struct user_registers *registers, const uint32_t *attention)
{
    return *attention ? (struct trap){CAUSE_INTERRUPT, 0} : played->run(registers->x);
}

/* A tick is a microsecond. Time passes while the host waits, and a little at each reading. */
struct monitor_reply machine_call_monitor(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                          uint64_t function)
{
    struct message *message = (void *)(shared + sizeof(struct board));

    (void)a0, (void)a1, (void)a2, (void)a3;
    if (function != DORAMI_SBI_CALL_HOST)
        return (struct monitor_reply){0};
    if (message->operation == HOST_IDLE && message->arguments[0] > 1000 * NANOSECONDS)
        simulator_stop();
    if (message->operation == HOST_IDLE)
        ticks += message->arguments[0] / 1000;
    if (message->operation == HOST_FETCH)
        memcpy(((struct board *)shared)->page, image.blocks + message->arguments[0] * BLOCK_SIZE,
               BLOCK_SIZE);
    simulator_reply(message);
    played->answer(message);
    return (struct monitor_reply){0};
}

uint64_t machine_ticks(void)
{
    return ++ticks;
}

bool machine_add_cpu(const struct continuation *continuation)
{
    return !continuation;
}

#define DOES_NOTHING(name, parameter)                                                              \
    void name(__attribute__((unused)) parameter)                                                   \
    {                                                                                              \
    }

DOES_NOTHING(machine_use_table, const uint64_t *root)
DOES_NOTHING(machine_load_floats, const struct floats *state)
DOES_NOTHING(machine_save_floats, struct floats *state)
DOES_NOTHING(machine_load_vectors, const struct vectors *state)
DOES_NOTHING(machine_save_vectors, struct vectors *state)

void machine_flush_pages(void)
{
}

void machine_flush_code(void)
{
}
