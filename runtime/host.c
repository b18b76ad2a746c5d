/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/host.h"

#include "runtime/machine.h"
#include "runtime/memory/copy.h"
#include "runtime/memory/user.h"
#include "runtime/signals.h"

#define read_once(field) __atomic_load_n(&(field), __ATOMIC_RELAXED)

struct message *host;
size_t host_capacity;

void host_init(void)
{
    host_require(machine.shared_size >= sizeof(*host) + DATA_LEAST);
    host = machine.shared;
    host_capacity = machine.shared_size - sizeof(*host);
}

long host_request(enum operation operation, uint64_t most, const uint64_t arguments[4])
{
    long result;

    do {
        host->operation = operation;
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            host->arguments[i] = arguments[i];
        machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_CALL_HOST);
        result = read_once(host->result);
    } while (result == -EINTR && !signals_are_ready());
    host_require(result < 0 ? result >= -EHWPOISON : (uint64_t)result <= most);
    return result;
}

void host_copy_in(void *to, const void *shared, size_t size)
{
    copy_bytes(to, shared, size);
    /* The compiler must not go back to the original. */
    __asm__ volatile("" : : "r"(to) : "memory");
}

size_t host_take_record(void *to, size_t capacity)
{
    size_t size = read_once(host->record_size);

    host_require(size <= capacity);
    host_copy_in(to, host->record, size);
    return size;
}

long host_give_record(uint64_t from, size_t size)
{
    if (size > RECORD_MAX)
        return -EINVAL;
    host->record_size = size;
    return user_read(host->record, from, size);
}
