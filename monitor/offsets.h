/* SPDX-License-Identifier: BSD-2-Clause */
/* Layouts that assembly shares with C, which asserts them beside each structure. */
#ifndef MONITOR_OFFSETS_H
#define MONITOR_OFFSETS_H

#define HART_STACK_SIZE 0x1700
#define HART_SLOT_SIZE  0x1A00
#define HART_MONITOR_SP 256
#define HART_ID         264

#define PLATFORM_VECTORS      0
#define PLATFORM_WORLD_VECTOR 40

#define CONTEXT_MONITOR_SP 256

#define UNITS_FCSR   256
#define UNITS_VSTART 264
#define UNITS_VCSR   272
#define UNITS_VL     280
#define UNITS_VTYPE  288
#define UNITS_VECTOR 296

#endif
