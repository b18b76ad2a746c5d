/* SPDX-License-Identifier: BSD-2-Clause */
/* A thread's life: running its program, and serving its traps. */
#ifndef RUNTIME_RUN_H
#define RUNTIME_RUN_H

_Noreturn void run_program(void);

#endif
