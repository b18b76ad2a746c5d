/* SPDX-License-Identifier: BSD-2-Clause */
/* The one process of an enclave: who it is, what it may use, and its end. */
#ifndef RUNTIME_PROCESS_H
#define RUNTIME_PROCESS_H

#include "runtime/linux.h"
#include "runtime/protocol.h"

/* Not the host's: a value that it could repeat or vary would steer programs that seed from it. */
#define PROCESS_ID 2

struct process {
    uint32_t user;
    uint32_t group;
    uint32_t umask;
    uint64_t capabilities; /* AT_HWCAP */
    char name[16];
};

extern struct process process;

void process_init(const struct greeting *greeting, const char *program);
/* The host learns the cause, the pc and the address only in debug mode. */
_Noreturn void process_crash(uint32_t ending, uint64_t cause, uint64_t address);
long process_system_call(uint64_t number, const uint64_t *a);

#endif
