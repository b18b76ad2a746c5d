/* SPDX-License-Identifier: BSD-2-Clause */
/* The border between the runtime and the hart. All but machine/riscv also builds on a host. */
#ifndef RUNTIME_MACHINE_MACHINE_H
#define RUNTIME_MACHINE_MACHINE_H

#include "dorami/sbi.h"
#include "runtime/base/linux.h"
#include "runtime/launch.h"

/* Indices into the program's registers. The pc has the place of x0, as in a ucontext. */
enum {
    PC = 0,
    RA = 1,
    SP = 2,
    TP = 4,
    A0 = 10,
    A1 = 11,
    A2 = 12,
    A7 = 17,
    REGISTERS = 32
};

enum cause {
    CAUSE_INTERRUPT = -1,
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

/* Addresses for the runtime's own blocks of more than a page. */
#define MACHINE_HEAP_START 0xFFFFFFFF80000000
#define MACHINE_HEAP_SIZE  0x40000000UL

struct machine {
    uint64_t *root_table; /* the runtime's own; every program's has a copy of its upper half */
    uintptr_t window;     /* a pointer into the enclave's memory, less its physical address */
    uint64_t memory_size;
    struct launch_manifest *manifest;
    uint8_t *free_start; /* zeroed */
    uint8_t *free_end;
    void *shared;
    size_t shared_size;
    size_t vector_size; /* of one register; 0 without vectors */
    bool has_zbb;
    bool has_fast_misaligned; /* if the host is to be believed; either way they work */
    bool debug;
};

struct user_registers {
    uint64_t x[REGISTERS];
    uint64_t runtime_stack; /* while the program runs */
    uint64_t scratch;
};

struct floats {
    uint64_t f[REGISTERS];
    uint64_t control;
};

struct vectors {
    uint64_t start;
    uint64_t length;
    uint64_t type;
    uint64_t control;
    uint8_t v[];
};

struct trap {
    int64_t cause; /* negative for an interrupt */
    uint64_t value;
};

/* Where a line of execution in the runtime goes on. */
struct continuation {
    void *stack_pointer;
};

struct monitor_reply {
    int64_t error;
    uint64_t value;
};

extern struct machine machine;
/* A page of code that each program gets: an ELF image with the clock and the way out of a handler.
 */
extern const uint8_t machine_vdso[], machine_vdso_sigreturn[], machine_vdso_end[];

/* The machine calls this once `machine` is filled in. */
_Noreturn void runtime_start(void);

struct monitor_reply machine_call_monitor(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                          uint64_t function);
_Noreturn void machine_exit(uint32_t value);
uint64_t machine_ticks(void);

/* Runs the program to its next trap. That is an interrupt at once if `attention` is set. */
struct trap machine_run_user(struct user_registers *registers, const uint32_t *attention);

/* Makes a continuation that calls `start`, which never returns, on a new stack. */
void machine_prepare(struct continuation *continuation, void *stack, size_t size,
                     void (*start)(void *), void *argument);
void machine_switch(struct continuation *from, const struct continuation *to);
/* Adds a context to the enclave, which will start at the continuation. */
bool machine_add_cpu(const struct continuation *continuation);

void machine_use_table(const uint64_t *root);
void machine_flush_pages(void);
void machine_flush_code(void);

void machine_save_floats(struct floats *state);
void machine_load_floats(const struct floats *state);
void machine_save_vectors(struct vectors *state);
/* Turns the vector unit on with this state, or off for NULL. */
void machine_load_vectors(const struct vectors *state);

static inline size_t machine_vectors_size(void)
{
    return sizeof(struct vectors) + REGISTERS * machine.vector_size;
}

#endif
