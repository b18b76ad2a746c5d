/* SPDX-License-Identifier: BSD-2-Clause */
/* The puppet: a hostile firmware for two harts, which does what the host payload tells it to. */
#ifndef TESTS_CONTAINMENT_PUPPET_H
#define TESTS_CONTAINMENT_PUPPET_H

#include "lib/layout.h"

#define PUPPET_EXTENSION 0x09505550

/* These four give the cause of a trap or -1, and mtval or the value that was loaded. */
#define PUPPET_LOAD       0 /* (address) */
#define PUPPET_STORE      1 /* (address, value) */
#define PUPPET_STORE_WORD 2 /* (address, 32-bit value) */
#define PUPPET_JUMP       3 /* (address), with every register all ones */
/* (a0, a1, a2, a3): its reply, on this hart, to all that is not a command. */
#define PUPPET_FORGE 4
/* (value or 0): from now on it records all that it can read, then writes `value` wherever it can.
 */
#define PUPPET_WATCH 5
/* Lights the beacon, waits for its doorbell to ring, and silences it. */
#define PUPPET_SWALLOW 6
/* () -> interrupts that the monitor has passed to it, interrupts that it has taken by itself */
#define PUPPET_COUNT 7
/* As PUPPET_LOAD, of 32 bits. */
#define PUPPET_LOAD_WORD 8

/* The UART's scratch register, which both sides reach. An IPI lights it, and is dropped. */
#define PUPPET_BEACON 0x10000007
#define DOORBELLS     0x2000000

/* A record: x0 to x31; mstatus, mscratch, mepc, mcause, mtval; f0 to f31; vectors; every CSR. */
#define RECORD_TRAP    0x100
#define RECORD_FLOATS  0x200
#define RECORD_VECTORS 0x300
#define RECORD_CSRS    0x1000
#define RECORD_SIZE    0x9000

#endif
