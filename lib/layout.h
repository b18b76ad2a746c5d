/* SPDX-License-Identifier: BSD-2-Clause */
/* Where things lie in the 2 MiB window that DORAMI owns. For C, assembly and linker scripts. */
#ifndef LIB_LAYOUT_H
#define LIB_LAYOUT_H

#ifndef PAGE_SIZE
#define PAGE_SIZE 0x1000
#endif

#define IMAGE_MAGIC   0x492D494D41524F44 /* "DORAMI-I" */
#define IMAGE_VERSION 1

#define WINDOW_SIZE 0x200000

/* Header, monitor and loader, then the loader's variables. Compartments follow, up to the data. */
#define MONITOR_CODE_SIZE   0x20000
#define LOADER_END          0x23000
#define MONITOR_DATA_OFFSET 0x180000
#define MONITOR_DATA_SIZE   0x80000

/* The top of the window is the host's: U-Boot keeps its first stack just below itself. */
#define HOST_SCRATCH_OFFSET 0x1F0000
#define HOST_SCRATCH_SIZE   0x10000

/* Read after a reset, so it lies clear of a reloaded image and of an earlier stage's stacks. */
#define ENCLAVE_TABLE_OFFSET 0x1C2000

/* The firmware's copy of the device tree takes the top of its data. */
#define FIRMWARE_TREE_SIZE 0x20000

#define HARTS_MAX        32
#define COMPARTMENTS_MAX 16
#define RAM_RANGES_MAX   8

#endif
