/* SPDX-License-Identifier: BSD-2-Clause */
/* How harts.pml moves the harts of harts.c, one step at a time. */
#ifndef TESTS_PROOFS_STEPS_H
#define TESTS_PROOFS_STEPS_H

/* Spin's state: for each piece of the memory of monitor and model, the number of its content. */
#define STEP_HARTS  3
#define STEP_PIECES 56

#ifndef SPIN_MODEL
void steps_begin(short numbers[STEP_PIECES], unsigned char options[STEP_HARTS]);

/* Runs a hart up to its next choice. Gives whether every property still holds. */
int steps_take(short numbers[STEP_PIECES], unsigned char options[STEP_HARTS], unsigned hart,
               unsigned choice);

/* In harts.c. */
void model_begin(void);
_Noreturn void model_run_hart(unsigned index);
void model_check(void);

/* For harts.c. */
extern unsigned current_hart;
void violated(const char *property);
void has_happened(const char *what);
#endif

#endif
