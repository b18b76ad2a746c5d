/* SPDX-License-Identifier: BSD-2-Clause */
/* The runtime on this machine: runtime/machine.h over plain memory, for the fuzzers. */
#ifndef TESTS_ENCLAVE_SIMULATOR_H
#define TESTS_ENCLAVE_SIMULATOR_H

#include "runtime/machine.h"
#include "runtime/protocol.h"
#include "sdk/launch.h"

/*
 * Builds a launch image and starts the runtime on it; then `program` stands in for the program,
 * until it returns or the enclave ends. `host` answers each call. Gives the enclave's exit value,
 * or -1 if the image is refused.
 */
long simulator_run(struct input file, void (*program)(void), void (*host)(struct message *));

/* Makes a system call as the program would. */
long simulator_call(uint64_t number, const uint64_t arguments[6]);

#endif
