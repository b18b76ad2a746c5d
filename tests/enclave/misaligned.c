/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Holds the runtime's emulator against a core that carries out misaligned accesses itself. Each
 * instruction runs on both, from the same random state. It needs V and Zcb.
 */
#include "runtime/tasks/misaligned.h"

#include <setjmp.h>
#include <signal.h>

#include "tests/enclave/check.h"

#define VECTOR_SIZE 16
#define MIDDLE      0x2000
#define TRIES       6000

struct state {
    uint64_t x[REGISTERS];
    struct floats floats;
    uint64_t vectors[4 + REGISTERS * VECTOR_SIZE / 8];
};

extern uint16_t misaligned_slot[2];
void misaligned_step(uint64_t *x, struct floats *floats, void *vectors);
int mprotect(void *start, size_t size, int protection);

static uint8_t memory[2 * MIDDLE], emulated_memory[sizeof(memory)];
static struct state native;
static sigjmp_buf illegal;
static size_t reach = sizeof(memory);

static uint64_t any(void)
{
    static uint64_t word = 1;

    word ^= word << 13;
    word ^= word >> 7;
    return word ^= word << 17;
}

static bool move(struct misaligned_access *access, void *bytes, uint64_t address, size_t size,
                 bool stores)
{
    uint8_t *place = emulated_memory + (address - (uintptr_t)memory);

    (void)access;
    if (address - (uintptr_t)memory > reach - size)
        return false;
    memcpy(stores ? place : bytes, stores ? bytes : place, size);
    return true;
}

static enum misaligned_outcome emulate(struct state *state, uint32_t instruction)
{
    struct misaligned_access access = {state->x, &state->floats, (void *)state->vectors,
                                       VECTOR_SIZE, move};

    return misaligned_emulate(&access, instruction);
}

static void give_up(int signal)
{
    siglongjmp(illegal, signal);
}

static void scramble(void)
{
    static char stack[16 * PAGE];

    if (!native.x[1]) {
        sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof(stack)}, NULL);
        sigaction(SIGILL, &(struct sigaction){.sa_handler = give_up, .sa_flags = SA_ONSTACK}, NULL);
        CHECK(mprotect((void *)((uintptr_t)misaligned_slot & -PAGE), 2 * PAGE,
                       PROT_READ | PROT_WRITE | PROT_EXEC) == 0);
        for (size_t i = 0; i < sizeof(memory); i++)
            memory[i] = emulated_memory[i] = any();
    }
    for (size_t i = 1; i < REGISTERS; i++)
        native.x[i] = (uintptr_t)memory + MIDDLE + any() % 256;
    for (size_t i = 0; i < REGISTERS; i++)
        native.floats.f[i] = any();
    for (size_t i = 0; i < COUNT_OF(native.vectors); i++)
        native.vectors[i] = i < 4 ? 0 : any();
}

/* False if the core has no such instruction. */
static bool compare(uint32_t instruction)
{
    bool is_compressed = instruction % 4 != 3;
    static struct state emulated;

    emulated = native;
    misaligned_slot[0] = instruction;
    misaligned_slot[1] = is_compressed ? 1 /* c.nop */ : instruction >> 16;
    __builtin___clear_cache(misaligned_slot, misaligned_slot + 2);
    if (sigsetjmp(illegal, true))
        return false;
    misaligned_step(native.x, &native.floats, native.vectors);
    CHECK(emulate(&emulated, instruction) == MISALIGNED_DONE &&
          emulated.x[PC] == (is_compressed ? 2 : 4));
    emulated.x[PC] = native.vectors[0] = 0;
    if (memcmp(&native, &emulated, sizeof(native)) != 0 ||
        memcmp(memory, emulated_memory, sizeof(memory)) != 0)
        exit(printf("%08x with vtype %lx differs\n", instruction, native.vectors[2]));
    return true;
}

/* Any register that the step can set. */
static uint32_t any_register(void)
{
    return any() % 9 ? 5 + any() % 26 : SP;
}

CASE(integers_and_floats)
{
    const uint32_t opcodes[] = {0x03, 0x07, 0x23, 0x27};
    int count = 0;

    for (int i = 0; i < TRIES; i++) {
        uint32_t opcode = opcodes[i % 4];
        uint32_t width = opcode & 4 ? 1 + any() % 3 : any() % 8;
        uint32_t data = any() % 20 ? any_register() : 0;
        uint32_t rest =
            opcode & 0x20 ? (any() & 0xFE000F80) | data << 20 : (any() & 0xFFF00000) | data << 7;

        scramble();
        count += compare(opcode | width << 12 | any_register() << 15 | rest);
    }
    CHECK(count > TRIES / 2);
}

CASE(compressed)
{
    int count = 0;

    for (uint32_t word = 0; word <= UINT16_MAX; word += 2 + 2 * (any() % 6)) {
        uint32_t data = word & 0x8000 ? word >> 2 & 31 : word >> 7 & 31;
        bool is_half = (word & 0xF403) == 0x8400;

        if ((!(word & 0x6000) && !is_half) ||
            ((word & 2) && (data == 3 || data == TP || data == 31)))
            continue;
        scramble();
        count += compare(word);
    }
    CHECK(count > TRIES);
}

CASE(vectors)
{
    const uint32_t widths[] = {0, 5, 6, 7};
    const uint32_t unit_kinds[] = {0, 0, 8, 16};
    int counts[4] = {0};

    for (int i = 0; i < 3 * TRIES; i++) {
        uint32_t mode = any() % 4;
        uint32_t width = any() % 4;
        uint32_t second = mode == 0 ? unit_kinds[any() % 4] : mode == 2 ? 5 : 8 * (any() % 4);
        uint64_t element = any() % 4;
        uint64_t grouping = any() % 8;
        uint64_t most = (VECTOR_SIZE << (grouping + 3) % 8) >> (3 + element);
        uint8_t *indices = (uint8_t *)&native.vectors[4] + second * VECTOR_SIZE;

        if (grouping == 4 || most == 0 || (grouping > 4 && element + 5 > grouping))
            continue;
        scramble();
        native.x[5] = any() % 41 - 20;
        for (size_t j = 0; mode % 2 && j < 8 * VECTOR_SIZE; j++)
            indices[j] = j % (1U << width) ? 0 : indices[j];
        native.vectors[1] = 1 + any() % most;
        native.vectors[2] = element << 3 | grouping;
        native.vectors[0] = any() % 4 ? 0 : any() % 2;
        counts[mode] += compare((any() % 2 ? 0x07 : 0x27) | (any() % 32 & -(1U << any() % 4)) << 7 |
                                widths[width] << 12 | 6 << 15 | second << 20 | any() % 2 << 25 |
                                mode << 26 | (any() % 2 ? 0 : any() % 8) << 29);
    }
    for (size_t mode = 0; mode < COUNT_OF(counts); mode++)
        CHECK(counts[mode] > 500);
}

CASE(faults_and_refusals)
{
    const uint32_t load_words = 0x02036007; /* vle32.v v0, (t1) */
    struct state before;

    scramble();
    reach = MIDDLE + 11;
    native.x[6] = (uintptr_t)memory + MIDDLE + 5;
    before = native;
    CHECK(emulate(&native, 0x00033283 /* ld t0, (t1) */) == MISALIGNED_FAULTED);
    CHECK(emulate(&native, 0x005322AF /* amoadd.w */) == MISALIGNED_REFUSED);
    CHECK(emulate(&native, 0x0001 /* c.nop */) == MISALIGNED_REFUSED &&
          memcmp(&native, &before, sizeof(before)) == 0);
    native.vectors[1] = 4;
    CHECK(emulate(&native, load_words) == MISALIGNED_FAULTED && native.vectors[0] == 1 &&
          native.x[PC] == 0);
    native.vectors[0] = 0;
    CHECK(emulate(&native, load_words | 16 << 20 /* only the first faults */) == MISALIGNED_DONE);
    CHECK(native.vectors[0] == 0 && native.vectors[1] == 1);
    reach = sizeof(memory);
    native.x[PC] = 0;
}
