/* SPDX-License-Identifier: BSD-2-Clause */
/* The frame that a signal handler runs on, laid out as Linux does it. */
#ifndef RUNTIME_SIGNAL_FRAME_H
#define RUNTIME_SIGNAL_FRAME_H

#include "runtime/signals.h"

void signal_frame_init(void);

/* Saves the program's state and `blocked`, and enters the handler. False if the stack is bad. */
bool signal_frame_push(const struct fault *fault, uint64_t handler, bool alternate_stack,
                       uint64_t blocked);
bool signal_frame_pop(uint64_t *blocked);

/* Writes a siginfo_t. */
long signal_frame_write_information(uint64_t address, const struct fault *fault);
/* sigaltstack */
long signal_frame_change_stack(uint64_t wanted, uint64_t earlier);

#endif
