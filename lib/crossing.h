/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The contract between the monitor and a compartment, which lies in memory as
 *
 *   | code ... SPEntry | port page: sally port ... gate | landing, code ... | data |
 *
 * The port page is the monitor's, and closed while the compartment runs.
 *
 * In:  a0-a7 = the message, t0 = the event, t1 = the hart's index; ra and t6 serve the gate.
 *      Every other register is zero. Traps go to CROSSING_VECTOR.
 * Out: a0, a1 = the results, a2 = a status, a3 = non-zero to ask for a software interrupt.
 */
#ifndef LIB_CROSSING_H
#define LIB_CROSSING_H

#define SPENTRY_INSTRUCTION 0x3A005073 /* csrwi pmpcfg0, 0 */
#define LANDING_INSTRUCTION 0x12000073 /* sfence.vma */

/* From the start of the port page. */
#define CROSSING_GATE    0xFFC
#define CROSSING_LANDING 0x1000
#define CROSSING_VECTOR  0x1008

/* An event is the mcause of a call or an interrupt, or one of these. */
#define EVENT_BOOT     0 /* a0 = hart id, a1 = device tree, a2 = next stage, a3 = options */
#define EVENT_CONTINUE 1 /* answers STATUS_NEEDS_UNITS */

#define STATUS_DONE        0
#define STATUS_RESTARTED   1 /* the firmware wants the hart to start or resume */
#define STATUS_NEEDS_UNITS 2 /* come back with the float and vector units on, and empty */
#define STATUS_CRASHED     3 /* a0 = cause, a1 = pc, a3 = the instruction or the address */

#endif
