/* SPDX-License-Identifier: BSD-2-Clause */
/* What a program finds when it starts: its arguments, its stack and the vDSO. */
#ifndef RUNTIME_PROGRAMS_STACK_H
#define RUNTIME_PROGRAMS_STACK_H

#include "runtime/programs/elf.h"

/* The arguments, and then the environment, as a row of strings. */
struct arguments {
    char *bytes;
    size_t size;
    size_t capacity;
    size_t count;
    size_t environment_count;
};

/* Gives false for want of memory. */
bool stack_init(bool has_vectors);
uint64_t stack_capabilities(void);

/* Each gives 0 or an errno. Strings of the runtime go before the others, and count as arguments. */
long arguments_take(struct arguments *arguments, uint64_t list, uint64_t environment);
long arguments_prepend(struct arguments *arguments, const char *text);
void arguments_drop_first(struct arguments *arguments);

/* Sets the space's `stack_start`. `interpreter_base` is 0 for a static program. */
long stack_build(struct space *space, const struct arguments *arguments, const char *path,
                 const struct elf_image *image, uint64_t interpreter_base);
/* Follows a raised RLIMIT_STACK, as far as there is room. */
void stack_grow(struct space *space, uint64_t limit);

#endif
