/* SPDX-License-Identifier: BSD-2-Clause */
/* void world_run(struct context *): runs an enclave until its next trap, as if it were a call. */
#include "monitor/registers.inc"

function world_run
    addi sp, sp, -FRAME_SIZE
    each sd, sp, 1, PRESERVED
    sd sp, CONTEXT_MONITOR_SP(a0)
    csrrw t0, mscratch, a0
    sd t0, 0(sp)
    ld t0, platform + PLATFORM_WORLD_VECTOR
    csrrw t0, mtvec, t0
    sd t0, 16(sp)
    each ld, a0, 2, PRESERVED, TEMPORARIES, 11, 10
    mret

vector world_vector
    csrrw a0, mscratch, a0
    each sd, a0, 2, PRESERVED, TEMPORARIES, 11
    ld sp, CONTEXT_MONITOR_SP(a0)
    ld t0, 0(sp)
    csrrw t0, mscratch, t0
    sd t0, 8 * 10(a0)
    ld t0, 16(sp)
    csrw mtvec, t0
    each ld, sp, 1, PRESERVED
    addi sp, sp, FRAME_SIZE
    ret
