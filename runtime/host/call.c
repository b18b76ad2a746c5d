/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/host/call.h"

#include "runtime/base/copy.h"

_Static_assert(sizeof(struct status) == STATUS_SIZE && sizeof(struct system_status) == SYSTEM_SIZE,
               "as on riscv64 Linux");

struct board *board;
size_t host_capacity;
const void *host_last_topic;

static unsigned given_notices;

void host_greet(struct host_greeting *greeting)
{
    if (machine.shared_size < sizeof(*board) + sizeof(*host) + DATA_LEAST)
        machine_exit(ENDED_BY_LIE);

    size_t room = machine.shared_size - sizeof(*board);

    board = machine.shared;
    cpus[0].message = (void *)(board + 1);
    cpus[0].root_table = machine.root_table;
    cpu_count = 1;
    cpu_lock(&cpus[0]);
    host_call(HOST_GREET, 0, 0);
    host_copy_in(greeting, host->data, sizeof(*greeting));
    host_require(
        greeting->cpus >= 1 && greeting->cpus <= CPUS_MAX && greeting->capacity >= DATA_LEAST &&
        greeting->capacity % PAGE_SIZE == 0 && greeting->capacity <= room &&
        greeting->cpus * (sizeof(*host) + greeting->capacity) <= room &&
        greeting->nonce_size <= sizeof(greeting->nonce) && greeting->umask <= MODE_PERMISSIONS &&
        greeting->user != UINT32_MAX && greeting->group != UINT32_MAX);
    host_take_path(greeting->working_folder, greeting->working_folder);
    host_capacity = greeting->capacity;
    for (unsigned i = 1; i < greeting->cpus; i++) {
        cpus[i].message = (void *)(cpus[i - 1].message->data + host_capacity);
        cpus[i].root_table = machine.root_table;
        cpus[i].index = i;
    }
}

long host_request(enum host_operation operation, uint64_t most,
                  const uint64_t arguments[HOST_ARGUMENTS], bool unlocked)
{
    struct cpu *self = cpu;
    struct message *message = host;

    if (unlocked)
        cpu_unlock();
    message->operation = operation;
#pragma GCC unroll 5
    for (size_t i = 0; i < HOST_ARGUMENTS; i++)
        message->arguments[i] = arguments[i];
    machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_CALL_HOST);

    long result = read_once(message->result);

    if (unlocked)
        cpu_lock(self);
    host_last_topic = NULL;
    if (result < 0 || (uint64_t)result > most)
        host_require(result < 0 && host_error_is_possible(operation, result));
    return result;
}

void host_notice_once(enum notice notice)
{
    if (!(given_notices >> notice & 1))
        host_call(HOST_NOTICE, 0, notice);
    given_notices |= 1U << notice;
}

void host_copy_in(void *to, const void *shared, size_t size)
{
    if (size > 0)
        copy_bytes(to, shared, size);
    /* The compiler must not go back to the original. */
    __asm__ volatile("" : : "r"(to) : "memory");
}

size_t host_take_record(void *to, size_t capacity)
{
    size_t size = read_once(host->record_size);

    host_require(size <= capacity);
    host_copy_in(to, host->record, smaller(size, capacity));
    return size;
}

void host_give_record(const void *from, size_t size)
{
    host->record_size = size;
    copy_bytes(host->record, from, size);
}

void host_give_name(unsigned index, const char *name)
{
    for (char *to = host->names[index]; (*to++ = *name++);)
        continue;
}

void host_take_status(struct status *status, unsigned type)
{
    host_copy_in(status, host->record, sizeof(*status));

    unsigned found = status->mode & TYPE_MASK;
    /* Of no type are the eventfds and their like, which may be standard streams. */
    bool has_type = found == TYPE_PIPE || (found % TYPE_CHARACTER == 0 && found <= TYPE_SOCKET);

    host_require(has_type && (!type || found == type) && status->mode <= (TYPE_MASK | MODE_MASK) &&
                 status->size >= 0 && status->blocks >= 0 && status->block_size > 0 &&
                 (uint64_t)status->accessed.tv_nsec < NANOSECONDS &&
                 (uint64_t)status->modified.tv_nsec < NANOSECONDS &&
                 (uint64_t)status->changed.tv_nsec < NANOSECONDS);
    status->padding = status->more_padding = status->unused = 0;
}

void host_take_path(char to[PATH_SIZE], const void *shared)
{
    host_copy_in(to, shared, PATH_SIZE);
    host_require(to[0] == '/' && strnlen(to, PATH_SIZE) < PATH_SIZE);
}
