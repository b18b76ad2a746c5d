/* SPDX-License-Identifier: BSD-2-Clause */
/* The runtime on this machine, with one processor. The fuzzers play its program and its host. */
#ifndef TESTS_ENCLAVE_SIMULATOR_H
#define TESTS_ENCLAVE_SIMULATOR_H

#include "runtime/machine/machine.h"
#include "runtime/protocol.h"
#include "sdk/launch/input.h"

struct simulation {
    struct input program;
    /* Sets the registers for the program's next trap, and gives that. */
    struct trap (*run)(uint64_t *registers);
    /* May change the reply of an honest host that has one granted folder, "/granted". */
    void (*answer)(struct message *message);
};

/* Gives the enclave's exit value, 0 if it was stopped, or -1 if the program is refused. */
long simulator_run(const struct simulation *simulation);
_Noreturn void simulator_stop(void);
/* Makes the runtime's heap refuse one request, after serving so many. */
void simulator_fail_heap(unsigned after);
void simulator_reset_heap(void);
void simulator_reply(struct message *message);

/* The fuzzer's input, piece by piece. At its end the enclave is stopped. */
void simulator_feed(const uint8_t *data, size_t size);
uint64_t simulator_take(size_t size);

/* The least program that the loader takes. */
struct input simulator_program(void);

#endif
