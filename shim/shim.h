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
#define SHIM_MRET    12
#define SHIM_CRASH   16
#define SHIM_GIVE_UP 20 /* gp = the address of the loop that it stands for */
/*
 * 32-bit offsets from the landing, which the adapter fills in. Before its first call a shim works
 * through a list: a module's relocations, or the firmware's folded data (cli/adapter/fold.h).
 */
#define SHIM_DATA       24
#define SHIM_ENTRY      28
#define SHIM_LIST_BASE  32
#define SHIM_LIST       36
#define SHIM_LIST_END   40
#define SHIM_TABLE_SIZE 48

/*
 * The lower half of what replaces an absent instruction: a load of a width that RV64 lacks. The
 * upper half, shifted left, is the distance from the landing to eight bytes. Their odd ones spell
 * the original, so the scanner sees none of it.
 */
#define ABSENT_MARK  0x7003
#define ABSENT_SHIFT 2

/* The block of the fw_dynamic protocol. The tree's address is an addition, for fw_jump. */
#define BOOT_INFO_MAGIC      0x4942534F
#define BOOT_INFO_VERSION    2
#define BOOT_MODE_SUPERVISOR 1
#define BOOT_INFO_NEXT_STAGE 16
#define BOOT_INFO_LEADER     40
#define BOOT_INFO_TREE       48

/* The first cause for custom use. With it a1 is the loop, and a3 the firmware's ra. */
#define CAUSE_GAVE_UP 24

/* The firmware shim's data for one hart. The real mscratch points to it. */
#define VIRTUAL_MSCRATCH 0
#define VIRTUAL_MSTATUS  8
#define VIRTUAL_MTVEC    16
#define VIRTUAL_MIE      24
#define VIRTUAL_MIP      32
#define SHIM_SPILL       40 /* two registers */
#define SHIM_TRAPS       56 /* 32 bits: their cost. Each call clears this and the next two */
#define SHIM_IN_TRAP     60 /* a byte: the handler of SHIM_FIRST_TRAP has not returned */
#define SHIM_WOKEN       61 /* a byte: MSIP, from a wfi until the next read of mip */
#define SHIM_FIRST_TRAP  64 /* mcause, mepc, mtval */
#define SHIM_LAST_VALUE  88
#define SHIM_BOOT_INFO   96  /* seven words */
#define SHIM_SAVED_TRAP  152 /* mepc, mcause, mtval, mstatus */
#define SHIM_SAVED       256 /* 32 registers */
#define SHIM_SHADOWS     512 /* a word for each shadowed CSR that the firmware uses */
#define SHIM_SHADOWS_MAX 192
#define SHIM_HART_SHIFT  11

/* The last page holds what the harts share, and a stack. */
#define FIRMWARE_SHIM_DATA_SIZE ((HARTS_MAX << SHIM_HART_SHIFT) + PAGE_SIZE)
#define MODULE_SHIM_DATA_SIZE   (2 * PAGE_SIZE)

#endif
