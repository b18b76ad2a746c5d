/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Any replies of a host to a program's system calls. The input picks each call and then fills in
 * the replies. No call may write past the program's buffer, or give more than it was asked for.
 */
#include <stdlib.h>

#include "dorami/enclave_calls.h"
#include "runtime/memory/user.h"
#include "tests/enclave/simulator.h"
#include "tests/fuzz/fuzz.h"

/* The program's memory. Only BUFFER, of ROOM bytes, and the pages before it may change. */
enum {
    AREA = 0x100000,
    PATH = AREA,
    SIZE = AREA + 0x20,
    EVENT = AREA + 0x30,
    POLLED = AREA + 0x40,
    SET = AREA + 0x50,
    VECTOR = AREA + 0x60,
    HEADER = AREA + 0x80,
    TIME = AREA + 0xC0,
    BUFFER = AREA + 0x100,
    ROOM = 256,
    GUARD_SIZE = 256
};

#define HERE ((uint64_t)AT_FDCWD)
#define ANY  INT64_MAX

static const struct call {
    uint64_t number;
    uint64_t arguments[6];
    long most;
} calls[] = {
    {__NR_read, {0, BUFFER, ROOM}, ROOM},
    {__NR_readv, {0, VECTOR, 2}, ROOM},
    {__NR_write, {1, BUFFER, ROOM}, ROOM},
    {__NR_sendfile, {1, 0, 0, ROOM}, ROOM},
    {__NR_lseek, {0, 5, 0}, 5},
    {__NR_getdents64, {0, BUFFER, ROOM}, ROOM},
    {__NR_openat, {HERE, PATH}, SLOTS},
    {__NR_openat, {3, PATH}, SLOTS},
    {__NR_close, {3}, 0},
    {__NR_chdir, {PATH}, 0},
    {__NR_fchdir, {3}, 0},
    {__NR_getcwd, {BUFFER, ROOM}, ROOM},
    {__NR_fstat, {0, BUFFER}, 0},
    {__NR_statx, {HERE, PATH, 0, 0, BUFFER}, 0},
    {__NR_statfs, {PATH, BUFFER}, 0},
    {__NR_readlinkat, {HERE, PATH, BUFFER, ROOM}, ROOM},
    {__NR_fcntl, {0, F_GETLK, BUFFER}, 0},
    {__NR_fcntl, {0, F_GETFL}, INT32_MAX},
    {__NR_ioctl, {0, 0x541B /* FIONREAD */, BUFFER}, 0},
    {__NR_ioctl, {0, 0x5401 /* TCGETS */, BUFFER}, 0},
    {__NR_pipe2, {BUFFER}, 0},
    {__NR_accept, {0, BUFFER + ROOM - 16, SIZE}, SLOTS},
    {__NR_getpeername, {0, BUFFER + ROOM - 16, SIZE}, 0},
    {__NR_getsockopt, {0, 1, 1, BUFFER + ROOM - 16, SIZE}, 0},
    {__NR_recvfrom, {0, BUFFER, ROOM, 0, BUFFER + ROOM - 16, SIZE}, ROOM},
    {__NR_recvmsg, {0, HEADER}, ROOM},
    {__NR_ppoll, {POLLED, 2, TIME}, 2},
    {__NR_pselect6, {3, SET, 0, 0, 0}, 3},
    {__NR_epoll_ctl, {0, 1, 1, EVENT}, 0},
    {__NR_epoll_ctl, {0, 1, 2, EVENT}, 0},
    {__NR_epoll_pwait, {0, BUFFER + ROOM - 32, 2, 5}, 2},
    {__NR_clock_gettime, {0, BUFFER}, 0},
    {__NR_clock_nanosleep, {0, 1, TIME}, 0},
    {__NR_nanosleep, {TIME, BUFFER}, 0},
    {__NR_getitimer, {0, BUFFER}, 0},
    {__NR_times, {BUFFER}, ANY},
    {__NR_mmap, {0, 0x2000, PROT_READ, 2 /* MAP_PRIVATE */, 0, 0}, ANY},
    {DORAMI_CALL_HOST, {0, BUFFER, 1, BUFFER, ROOM}, ROOM},
};

/* An ELF header and one segment, which holds them both. */
static const uint64_t program_file[] = {
    0x00010102464C457F,
    0,
    0x0000000100F30002,
    0x10000,
    64,
    0,
    0x0038004000000000,
    1,
    0x0000000500000001,
    0,
    0x10000,
    0x10000,
    120,
    120,
    0x1000,
};

static const uint8_t *input;
static size_t input_left;

static uint8_t next_byte(void)
{
    if (input_left == 0)
        machine_exit(0);
    input_left--;
    return *input++;
}

/* Most replies are small numbers, so those take one byte. */
static int64_t next_number(void)
{
    uint64_t number = 0;
    uint8_t first = next_byte();

    if (first != 0x80)
        return (int8_t)first;
    for (size_t i = 0; i < sizeof(number); i++)
        number = number << 8 | next_byte();
    return (int64_t)number;
}

static void scribble(void *to)
{
    for (size_t i = 0, size = next_byte() % RECORD_MAX; i < size; i++)
        ((uint8_t *)to)[i] = next_byte();
}

static void reply(struct message *message)
{
    uint8_t parts = next_byte();

    memset(message->data, 0, sizeof(struct greeting));
    memcpy(message->paths[0], "/", 2);
    message->result = parts & 1 ? next_number() : 0;
    message->record_size = parts & 2 ? next_number() : 0;
    if (parts & 4)
        scribble(message->record);
    if (parts & 8)
        scribble(message->data);
    if (parts & 16)
        scribble(message->paths[0]);
    if (parts & 32)
        message->flags = next_number();
    if (parts & 64)
        message->arrived_signals = next_number();
}

static void prepare_arguments(void)
{
    user_write(PATH, "a/../b", 7);
    user_write(SIZE, &(uint32_t){16}, 4);
    user_write(EVENT, (uint64_t[]){1, 0x1234}, 16);
    user_write(POLLED, (int32_t[]){0, 1, 1, 4}, 16);
    user_write(SET, &(uint64_t){7}, 8);
    user_write(VECTOR, (uint64_t[]){BUFFER, 3, BUFFER + 3, ROOM - 3}, 32);
    user_write(HEADER, (uint64_t[]){BUFFER + ROOM - 16, 16, VECTOR, 2, 0, 0, 0}, 56);
    user_write(TIME, (uint64_t[]){1, 1}, 16);
}

static void program(void)
{
    uint8_t guard[GUARD_SIZE];
    uint8_t after[GUARD_SIZE];

    simulator_call(__NR_mmap, (uint64_t[6]){AREA, LAUNCH_PAGE, PROT_READ | PROT_WRITE,
                                            MAP_FIXED | MAP_ANONYMOUS | 2});
    memset(guard, 0xA5, sizeof(guard));
    if (user_write(BUFFER + ROOM, guard, sizeof(guard)) != 0)
        abort();
    for (;;) {
        const struct call *call = &calls[next_byte() % (sizeof(calls) / sizeof(calls[0]))];

        prepare_arguments();

        long result = simulator_call(call->number, call->arguments);

        user_read(after, BUFFER + ROOM, sizeof(after));
        if (result > call->most || result < -EHWPOISON || memcmp(guard, after, sizeof(guard)) != 0)
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input = data;
    input_left = size;
    if (simulator_run(
            (struct input){"program", (const uint8_t *)program_file, sizeof(program_file)}, program,
            reply) < 0)
        abort();
    return 0;
}
