/* SPDX-License-Identifier: BSD-2-Clause */
/* Sv39 page tables, for C and assembly. */
#ifndef RUNTIME_MACHINE_SV39_H
#define RUNTIME_MACHINE_SV39_H

#define TABLE_ENTRIES 512
#define SATP_SV39     0x8000000000000000

#define PTE_VALID   0x01
#define PTE_READ    0x02
#define PTE_WRITE   0x04
#define PTE_EXECUTE 0x08
#define PTE_USER    0x10
/* Valid, accessed and dirty: not every core sets the last two itself. */
#define PTE_PRESENT 0xC1
/* For software: the frame is a page of a cache. */
#define PTE_CACHED 0x100
#define PTE_FLAGS  0x3FF

#endif
