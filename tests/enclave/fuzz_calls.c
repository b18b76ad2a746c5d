/* SPDX-License-Identifier: BSD-2-Clause */
/* Any system calls and faults, from any number of threads and processes, while the heap may fail.
 */
#include "runtime/calls/table.h"
#include "tests/enclave/simulator.h"
#include "tests/fuzz/fuzz.h"

enum {
    AREA = 0x100000,
    AREA_SIZE = 0x8000,
    PATHS = AREA + 0x4000,
    PATH_ROOM = 32
};

extern const struct call __start_calls[], __stop_calls[];

static const char paths[][PATH_ROOM] = {
    "/tmp/a",
    "/tmp/b",
    "/tmp/a/b",
    "/tmp",
    "a",
    "..",
    "/proc/self/fd/3",
    "/proc/self/maps",
    "/proc/self/task",
    "/program",
    "measured",
    "/dev/zero",
    "f",
    "d/l",
    "",
    "/tmp/a/../b/",
};

static bool has_area;

static uint64_t take_argument(void)
{
    uint64_t choice = simulator_take(1);

    switch (choice >> 5) {
    case 0:
    case 1:
        return choice;
    case 2:
        return AREA + choice % 32 * 16;
    case 3:
        return PATHS + choice % COUNT_OF(paths) * PATH_ROOM;
    case 4:
        return AREA + choice % 32 * PAGE_SIZE;
    case 5:
        return 1UL << choice % 32 % 21;
    case 6:
        return choice % 2 ? (uint64_t)AT_FDCWD : -(choice % 32 / 2);
    default:
        return simulator_take(choice % 8 + 1);
    }
}

static struct trap act(uint64_t *registers)
{
    if (!has_area) {
        has_area = true;
        space_map(current->process->space, AREA, AREA + AREA_SIZE,
                  &(struct region){.traits = PROT_READ | PROT_WRITE});
        user_write(PATHS, paths, sizeof(paths));
    }
    for (uint64_t choice; (choice = simulator_take(1)) >= (size_t)(__stop_calls - __start_calls) ||
                          (registers[A7] = __start_calls[choice].number, false);) {
        if (choice == UINT8_MAX)
            simulator_fail_heap(simulator_take(1) % 8);
        else if (choice == UINT8_MAX - 1)
            return (struct trap){simulator_take(1) % 2 ? CAUSE_STORE_PAGE : CAUSE_LOAD_PAGE,
                                 take_argument()};
        else
            user_write(AREA + simulator_take(1) % 64 * 8, &(uint64_t){take_argument()},
                       sizeof(uint64_t));
    }
    for (const struct call *call = __start_calls; call < __stop_calls; call++)
        for (size_t i = 0; call->number == registers[A7] && i < 6; i++)
            registers[A0 + i] = call->signature[i] ? take_argument() : sizeof(uint64_t);
    return (struct trap){CAUSE_SYSTEM_CALL, 0};
}

/* This host is too simple to wait in, and gives each request a byte of the input's life. */
static void answer(struct message *message)
{
    if (has_area && message->operation != HOST_CLOCKS)
        simulator_take(1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    has_area = false;
    simulator_feed(data, size);
    if (simulator_run(&(struct simulation){simulator_program(), act, answer}) < 0)
        __builtin_trap();
    return 0;
}
