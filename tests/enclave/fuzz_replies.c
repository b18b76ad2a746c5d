/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Any replies of a host to a program's system calls. The input picks each call, and changes an
 * honest reply. No call may write past the program's buffer, or give what Linux could not.
 */
#include "dorami/enclave_calls.h"
#include "runtime/calls/table.h"
#include "tests/enclave/simulator.h"
#include "tests/fuzz/fuzz.h"

/* The program's memory. Nothing from the end of BUFFER on may change. */
enum {
    AREA = 0x100000,
    MAPPED = 0x200000,
    FILE_NAME = AREA,
    FOLDER_NAME = AREA + 4,
    LINK_NAME = AREA + 8,
    SIZE = AREA + 0x20,
    EVENT = AREA + 0x30,
    POLLED = AREA + 0x40,
    SET = AREA + 0x50,
    SPANS = AREA + 0x60,
    HEADER = AREA + 0x80,
    TIME = AREA + 0xC0,
    RANGE = AREA + 0xD0,
    BUFFER = AREA + 0x100,
    ROOM = 256,
    LAST_16 = BUFFER + ROOM - 16,

    /* Descriptors. The streams are a file, a pipe and a socket. */
    GRANTED = 3,
    FOLDER,
    TCP,
    UDP,
    EPOLL,
    ANY_DESCRIPTOR = 1024,
    FAULT = 1000
};

#define HERE ((uint64_t)AT_FDCWD)
#define ANY  INT64_MAX

struct step {
    uint64_t number;
    uint64_t arguments[6];
    long most;
    bool is_exact;
};

#define STEP(name, most, ...)                                                                      \
    {                                                                                              \
        __NR_##name, {__VA_ARGS__}, most, false                                                    \
    }
#define EXACT(name, most, ...)                                                                     \
    {                                                                                              \
        __NR_##name, {__VA_ARGS__}, most, true                                                     \
    }

#define NEAR_BYTES 240

static const struct step opening[] = {
    EXACT(mmap, AREA, AREA, PAGE_SIZE, PROT_READ | PROT_WRITE,
          MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS),
    EXACT(openat, GRANTED, HERE, FILE_NAME, O_RDWR),
    EXACT(openat, FOLDER, HERE, FOLDER_NAME),
    EXACT(socket, TCP, 2, 1),
    EXACT(socket, UDP, 2, 2),
    EXACT(epoll_create1, EPOLL, 0),
    EXACT(epoll_ctl, 0, EPOLL, 1, TCP, EVENT),
};

static const struct step steps[] = {
    STEP(read, ROOM, 0, BUFFER, ROOM),
    STEP(read, ROOM, 1, BUFFER, ROOM),
    STEP(read, ROOM, GRANTED, BUFFER, ROOM),
    STEP(readv, ROOM, GRANTED, SPANS, 2),
    STEP(write, ROOM, 1, BUFFER, ROOM),
    STEP(write, ROOM, GRANTED, BUFFER, ROOM),
    STEP(pwritev2, ROOM, GRANTED, SPANS, 2, UINT64_MAX, 0, 16 /* RWF_APPEND */),
    STEP(sendfile, ROOM, TCP, GRANTED, 0, ROOM),
    STEP(sendfile, ROOM, 1, 0, 0, ROOM),
    EXACT(lseek, 5, 0, 5, 0),
    STEP(lseek, ANY, GRANTED, 5, 2),
    STEP(getdents64, ROOM, FOLDER, BUFFER, ROOM),
    STEP(openat, ANY_DESCRIPTOR, HERE, LINK_NAME, O_RDWR | O_CREAT),
    STEP(openat, ANY_DESCRIPTOR, FOLDER, FILE_NAME),
    STEP(mkdirat, 0, FOLDER, FOLDER_NAME),
    STEP(renameat2, 0, HERE, FOLDER_NAME, FOLDER, FILE_NAME),
    STEP(linkat, 0, HERE, FILE_NAME, FOLDER, FOLDER_NAME),
    STEP(unlinkat, 0, HERE, FOLDER_NAME, AT_REMOVEDIR),
    STEP(close, 0, GRANTED),
    STEP(close, 0, TCP),
    STEP(chdir, 0, FOLDER_NAME),
    STEP(getcwd, ROOM, BUFFER, ROOM),
    STEP(fstat, 0, GRANTED, BUFFER + ROOM - STATUS_SIZE),
    STEP(statx, 0, HERE, LINK_NAME, 0, 0, BUFFER),
    STEP(statfs, 0, FILE_NAME, BUFFER + ROOM - SYSTEM_SIZE),
    STEP(readlinkat, ROOM, HERE, LINK_NAME, BUFFER, ROOM),
    STEP(fcntl, 0, GRANTED, F_GETLK, RANGE),
    STEP(fcntl, 0, GRANTED, F_SETLKW, RANGE),
    STEP(fcntl, (O_PATH | O_SYNC | O_TMPFILE) * 2, 0, F_GETFL),
    STEP(fcntl, INT32_MAX, 1, F_GETPIPE_SZ),
    STEP(ioctl, 0, 1, 0x541B /* FIONREAD */, LAST_16),
    STEP(ioctl, 0, 1, 0x5401 /* TCGETS */, BUFFER + ROOM - 36),
    STEP(ioctl, 0, UDP, 0x8910 /* SIOCGIFNAME */, BUFFER + ROOM - 40),
    STEP(ftruncate, 0, GRANTED, 100),
    EXACT(mmap, MAPPED, MAPPED, 4 * PAGE_SIZE, PROT_READ | PROT_WRITE, MAP_FIXED | MAP_SHARED,
          GRANTED),
    STEP(msync, 0, MAPPED, 4 * PAGE_SIZE, MS_SYNC | MS_INVALIDATE),
    STEP(read, ROOM, GRANTED, MAPPED + PAGE_SIZE - 8, ROOM),
    {FAULT, {MAPPED + PAGE_SIZE}, ANY, false},
    STEP(accept, ANY_DESCRIPTOR, TCP, LAST_16, SIZE),
    STEP(connect, 0, TCP, BUFFER, 16),
    STEP(getpeername, 0, 2, LAST_16, SIZE),
    STEP(getsockopt, 0, TCP, 1, 4 /* SO_ERROR */, LAST_16, SIZE),
    STEP(recvfrom, ROOM, UDP, BUFFER, ROOM, 0, LAST_16, SIZE),
    STEP(recvmsg, ROOM, UDP, HEADER),
    STEP(recvmsg, ROOM, 2, HEADER, 0x100 /* MSG_WAITALL */),
    EXACT(sendto, ROOM, UDP, BUFFER, ROOM),
    STEP(ppoll, 2, POLLED, 2, TIME),
    STEP(pselect6, 3, 3, SET),
    STEP(epoll_ctl, 0, EPOLL, 1, 1, EVENT),
    STEP(epoll_ctl, 0, EPOLL, 2, TCP),
    STEP(epoll_pwait, 1, EPOLL, LAST_16, 1, 5),
    STEP(clock_gettime, 0, 0, LAST_16),
    STEP(nanosleep, 0, TIME, LAST_16),
    {DORAMI_CALL_HOST, {1, BUFFER, 8, BUFFER, ROOM}, ROOM, false},
};

static const struct step *last;
static size_t opened;
static bool lies;

static void lay_out(void)
{
    const uint64_t words[] = {
        [0] = 'f' | (uint64_t)'d' << 32,
        [1] = 'l',
        [(SIZE - AREA) / 8] = 16,
        [(EVENT - AREA) / 8] = POLLIN,
        [(POLLED - AREA) / 8] = 1 | (uint64_t)POLLIN << 32,
        TCP | (uint64_t)POLLOUT << 32,
        [(SET - AREA) / 8] = 7,
        [(SPANS - AREA) / 8] = BUFFER,
        100,
        BUFFER + 100,
        ROOM - 100,
        [(HEADER - AREA) / 8] = LAST_16,
        16,
        SPANS,
        2,
        BUFFER + ROOM - 40,
        40,
        [(TIME - AREA) / 8] = 2,
        [(RANGE - AREA) / 8] = F_WRLCK,
        0,
        0,
        0,
    };

    user_write(AREA, words, sizeof(words));
}

static void judge(long result)
{
    uint64_t beyond[32];
    bool is_error = result < 0 && result >= -EHWPOISON && result != -ECHILD && result != -ESRCH &&
                    result != -ENOEXEC;

    if (!(is_error ||
          (result >= 0 && result <= last->most && (!last->is_exact || result == last->most)) ||
          (last->number == DORAMI_CALL_HOST && result < 0 && result >= -EHWPOISON)))
        __builtin_trap();
    user_read(beyond, BUFFER + ROOM, sizeof(beyond));
    for (size_t i = 0; i < COUNT_OF(beyond); i++)
        if (beyond[i])
            __builtin_trap();
}

static struct trap act(uint64_t *registers)
{
    if (opened > 1 && lies && last->number != FAULT && last >= steps &&
        last < steps + COUNT_OF(steps))
        judge((long)registers[A0]);
    if (opened > 0)
        lay_out();
    lies |= opened == COUNT_OF(opening);
    last = opened < COUNT_OF(opening) ? &opening[opened++]
                                      : &steps[simulator_take(1) % COUNT_OF(steps)];
    registers[A7] = last->number;
    memcpy(&registers[A0], last->arguments, sizeof(last->arguments));
    return last->number == FAULT ? (struct trap){CAUSE_STORE_PAGE, last->arguments[0]}
                                 : (struct trap){CAUSE_SYSTEM_CALL, 0};
}

/* One of the first bytes, or of a few that lie further on. */
static void change_byte(uint8_t *bytes, size_t further)
{
    size_t choice = simulator_take(1);

    bytes[choice < NEAR_BYTES ? choice : further + choice - NEAR_BYTES] = simulator_take(1);
}

/* Each change is a byte that names a part of the buffer, and as many more as that needs. */
static void answer(struct message *message)
{
    for (uint64_t part; lies && (part = simulator_take(1) % 8) > 0;) {
        if (part == 1)
            message->result = (int64_t)(int8_t)simulator_take(1);
        else if (part == 2)
            message->result = (int64_t)simulator_take(8);
        else if (part <= 4)
            ((uint8_t *)&message->extra)[simulator_take(1)] = simulator_take(1);
        else if (part == 5)
            change_byte(message->data, offsetof(struct host_greeting, has_fast_misaligned));
        else if (part == 6)
            message->control[simulator_take(1)] = simulator_take(1);
        else
            change_byte(machine.shared, offsetof(struct board, allows_closing));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    opened = 0;
    /* One run in four lies from the greeting on. */
    lies = size > 0 && data[0] % 4 == 3;
    simulator_feed(data + (size > 0), size - (size > 0));
    if (simulator_run(&(struct simulation){simulator_program(), act, answer}) < 0)
        __builtin_trap();
    return 0;
}
