/* SPDX-License-Identifier: BSD-2-Clause */
/* The border between the runtime and the hart. All but runtime/riscv also builds on a host. */
#ifndef RUNTIME_MACHINE_H
#define RUNTIME_MACHINE_H

#include "dorami/sbi.h"
#include "runtime/launch.h"
#include "runtime/linux.h"

/* Indices into the program's registers. The pc has the place of x0, as in a ucontext. */
enum {
    PC = 0,
    RA = 1,
    SP = 2,
    A0 = 10,
    A1 = 11,
    A2 = 12,
    A7 = 17,
    REGISTERS = 32
};

enum cause {
    CAUSE_MISALIGNED_FETCH = 0,
    CAUSE_ILLEGAL = 2,
    CAUSE_BREAKPOINT = 3,
    CAUSE_MISALIGNED_LOAD = 4,
    CAUSE_MISALIGNED_STORE = 6,
    CAUSE_SYSTEM_CALL = 8,
    CAUSE_FETCH_PAGE = 12,
    CAUSE_LOAD_PAGE = 13,
    CAUSE_STORE_PAGE = 15,
};

#define FLOAT_STATE_WORDS 33
#define VECTOR_STATE_MAX  (4 * 8 + 32 * 128)

struct machine {
    uint64_t *root_table;
    uintptr_t window; /* a pointer into the enclave's memory, less its physical address */
    uint64_t memory_size;
    struct launch_manifest *manifest;
    uint8_t *free_start; /* zeroed */
    uint8_t *free_end;
    void *shared;
    size_t shared_size;
    size_t vector_state_size; /* 0 without vectors */
    bool debug;
};

extern struct machine machine;
extern uint64_t registers[REGISTERS];

/* Once `machine` is filled in: loads the program and sets its registers. */
void runtime_start(void);
/* Serves a trap of the program. */
void runtime_trap(uint64_t cause, uint64_t value);

struct monitor_reply {
    int64_t error;
    uint64_t value;
};

struct monitor_reply machine_call_monitor(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                          uint64_t function);
_Noreturn void machine_exit(uint32_t value);
uint64_t machine_ticks(void);
void machine_flush_pages(void);
void machine_flush_code(void);
void machine_save_floats(uint64_t state[FLOAT_STATE_WORDS]);
void machine_load_floats(const uint64_t state[FLOAT_STATE_WORDS]);
void machine_save_vectors(uint64_t *state);
void machine_load_vectors(const uint64_t *state);

#endif
