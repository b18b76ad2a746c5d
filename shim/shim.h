/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * What a shim and the adapter in `dorami pack` agree on. A shim's file is the start of a
 * compartment: one page of code, the empty port page, and a table at the landing.
 */
#ifndef SHIM_SHIM_H
#define SHIM_SHIM_H

#include "lib/crossing.h"
#include "lib/layout.h"

#define SHIM_PORT    PAGE_SIZE
#define SHIM_LANDING (SHIM_PORT + CROSSING_LANDING)

/* From the landing: jumps for the adapter's stubs. */
#define SHIM_MRET  12
#define SHIM_CRASH 16
/*
 * 32-bit offsets from the landing, which the adapter fills in. Before its first call a shim works
 * through a list: a module's relocations, or the firmware's folded data (cli/adapter/fold.h).
 */
#define SHIM_DATA       20
#define SHIM_ENTRY      24
#define SHIM_LIST_BASE  28
#define SHIM_LIST       32
#define SHIM_LIST_END   36
#define SHIM_TABLE_SIZE 40

/* The firmware shim's data for one hart. The real mscratch points to it. */
#define VIRTUAL_MSCRATCH 0
#define VIRTUAL_MSTATUS  8
#define VIRTUAL_MTVEC    16
#define VIRTUAL_MIE      24
#define VIRTUAL_MIP      32
#define SHIM_SPILL       40 /* two registers */
#define SHIM_TRAPS       56 /* 32 bits: their cost in this call */
#define SHIM_IN_TRAP     60 /* 32 bits: the handler of the trap below has not returned */
#define SHIM_TRAP_CAUSE  64
#define SHIM_TRAP_PC     72
#define SHIM_BOOT_INFO   80  /* six words */
#define SHIM_SAVED_TRAP  128 /* mepc, mcause, mtval, mstatus */
#define SHIM_TRAP_VALUE  160
#define SHIM_SAVED       256 /* 32 registers */
#define SHIM_HART_SHIFT  9

/* The last page holds what the harts share, and a stack. */
#define FIRMWARE_SHIM_DATA_SIZE ((HARTS_MAX << SHIM_HART_SHIFT) + PAGE_SIZE)
#define MODULE_SHIM_DATA_SIZE   (2 * PAGE_SIZE)

#endif
