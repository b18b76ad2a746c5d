/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Runs the monitor's C on three stacks, and lets Spin save and restore it all. The linker gathers
 * every variable of the monitor and of harts.c in the section `tracked`.
 */
#include "tests/proofs/steps.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

#define PIECE_SIZE   512
#define CONTENTS_MAX INT16_MAX
#define BUCKETS      (2 * (CONTENTS_MAX + 1))
#define STACK_SIZE   (4 * PIECE_SIZE)
#define WITNESSES    16

unsigned choose(unsigned options);
void before_atomic(void);

extern unsigned char __start_tracked[], __stop_tracked[];

static struct thread {
    unsigned char stack[STACK_SIZE - 6 * sizeof(void *)];
    void *resume[5];
    unsigned char *in_use_from;
} threads[STEP_HARTS] __attribute__((aligned(16)));

/* Each content that one piece has had. */
static struct piece {
    unsigned char *place;
    size_t size;
    short present;
    short count;
    short buckets[BUCKETS];
    unsigned char contents[CONTENTS_MAX + 1][PIECE_SIZE];
} * pieces;
static size_t piece_count;

static void *scheduler[5];
static unsigned offered, chosen;
static bool has_just_chosen;
static bool is_sound = true;
unsigned current_hart;

void violated(const char *property)
{
    printf("violated: %s\n", property);
    is_sound = false;
}

void has_happened(const char *what)
{
    static const char *seen[WITNESSES];

    for (size_t i = 0; i < WITNESSES && seen[i] != what; i++) {
        if (!seen[i]) {
            seen[i] = what;
            printf("can happen: %s\n", what);
            return;
        }
    }
}

static __attribute__((noinline)) void jump(void **target)
{
    __builtin_longjmp(target, 1);
}

static __attribute__((noinline)) void *stack_pointer(void)
{
    return __builtin_frame_address(0);
}

/* The built-in setjmp leaves every register on the stack, where it is saved with the rest. */
unsigned choose(unsigned options)
{
    offered = options;
    threads[current_hart].in_use_from = stack_pointer();
    if (!__builtin_setjmp(threads[current_hart].resume))
        jump(scheduler);
    has_just_chosen = true;
    return chosen;
}

/* No other hart can see a choice, so it and the operation after it are one step. */
void before_atomic(void)
{
    if (!has_just_chosen)
        choose(1);
    has_just_chosen = false;
}

/* What lies below the stack pointer would only tell equal states apart. */
static __attribute__((noinline)) void run_thread(const ucontext_t *start)
{
    struct thread *thread = &threads[current_hart];

    if (!__builtin_setjmp(scheduler))
        start ? (void)setcontext(start) : jump(thread->resume);
    if (thread->in_use_from < thread->stack + PIECE_SIZE / 2)
        violated("a hart's stack is large enough");
    memset(thread->stack, 0, thread->in_use_from - thread->stack);
}

static short number_content(struct piece *piece)
{
    uint64_t hash = 0;

    if (piece->present && memcmp(piece->place, piece->contents[piece->present], piece->size) == 0)
        return piece->present;
    for (size_t i = 0; i + sizeof(hash) <= piece->size; i += sizeof(hash))
        hash = (hash ^ hash >> 29 ^ *(uint64_t *)(piece->place + i)) * 0x9E3779B97F4A7C15;
    for (hash >>= 48;; hash++) {
        short *number = &piece->buckets[hash % (size_t)BUCKETS];

        if (*number == 0) {
            if (piece->count == CONTENTS_MAX)
                abort();
            *number = ++piece->count;
            memcpy(piece->contents[*number], piece->place, piece->size);
        }
        if (memcmp(piece->place, piece->contents[*number], piece->size) == 0)
            return piece->present = *number;
    }
}

static void track(unsigned char *start, size_t size)
{
    for (size_t done = 0; done < size; done += PIECE_SIZE, piece_count++) {
        if (piece_count == STEP_PIECES)
            abort();
        pieces[piece_count].place = start + done;
        pieces[piece_count].size = size - done < PIECE_SIZE ? size - done : PIECE_SIZE;
    }
}

static void start_thread(void)
{
    model_run_hart(current_hart);
}

void steps_begin(short numbers[STEP_PIECES], unsigned char options[STEP_HARTS])
{
    static ucontext_t start;

    pieces = calloc(STEP_PIECES, sizeof(*pieces));
    track(__start_tracked, __stop_tracked - __start_tracked);
    track((unsigned char *)threads, sizeof(threads));
    model_begin();
    for (current_hart = 0; current_hart < STEP_HARTS; current_hart++) {
        getcontext(&start);
        start.uc_stack.ss_sp = threads[current_hart].stack;
        start.uc_stack.ss_size = sizeof(threads->stack);
        makecontext(&start, start_thread, 0);
        run_thread(&start);
        options[current_hart] = offered;
    }
    for (size_t i = 0; i < piece_count; i++)
        numbers[i] = number_content(&pieces[i]);
}

int steps_take(short numbers[STEP_PIECES], unsigned char options[STEP_HARTS], unsigned hart,
               unsigned choice)
{
    for (size_t i = 0; i < piece_count; i++) {
        if (pieces[i].present != numbers[i])
            memcpy(pieces[i].place, pieces[i].contents[numbers[i]], pieces[i].size);
        pieces[i].present = numbers[i];
    }
    current_hart = hart;
    chosen = choice;
    run_thread(NULL);
    options[hart] = offered;
    model_check();
    for (size_t i = 0; i < piece_count; i++)
        numbers[i] = number_content(&pieces[i]);
    return is_sound;
}
