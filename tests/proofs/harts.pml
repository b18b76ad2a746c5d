/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 5. Any hart may take its next step, with any of the choices that it offers. */
#define SPIN_MODEL
#include "steps.h"

c_decl {
    \#include "tests/proofs/steps.h"
}

short pieces[STEP_PIECES];
byte options[STEP_HARTS];
bool is_sound;

#define STEP(hart, choice) \
    :: d_step { \
           choice < options[hart] -> \
           c_code { now.is_sound = steps_take(now.pieces, now.options, hart, choice); }; \
           assert(is_sound && options[hart] <= 8) \
       }
#define STEPS(hart) \
    STEP(hart, 0) STEP(hart, 1) STEP(hart, 2) STEP(hart, 3) STEP(hart, 4) STEP(hart, 5) \
    STEP(hart, 6) STEP(hart, 7)

active proctype machine()
{
    c_code { steps_begin(now.pieces, now.options); };
    do
    STEPS(0) STEPS(1) STEPS(2)
    od
}
