/* SPDX-License-Identifier: BSD-2-Clause */
/* The trusted part of an image, linked at LINK_BASE. It runs at any other with no relocation. */
#include "lib/layout.h"
#include "loader/fetch_test.h"

OUTPUT_ARCH(riscv)
ENTRY(image_start)

#define LOADER(sections) *loader.a:*(sections)

SECTIONS
{
    .header LINK_BASE : { KEEP(*(.header)) }

    . = LINK_BASE + PAGE_SIZE;
    .settings : { KEEP(*(.settings)) }
    .monitor : {
        EXCLUDE_FILE(*loader.a:*) *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    }
    .loader ALIGN(. + FETCH_TEST_LEAD, PAGE_SIZE) - FETCH_TEST_LEAD : {
        loader_start = .;
        KEEP(*(.fetch_test))
        LOADER(.text .text.* .rodata .rodata.* .srodata .srodata.*)
        . = ALIGN(8);
        loader_end = .;
    }
    .platform (NOLOAD) : { *(.bss.platform) }
    ASSERT(. <= LINK_BASE + MONITOR_CODE_SIZE, "the monitor and the loader are too large")
    .loader_data LINK_BASE + MONITOR_CODE_SIZE (NOLOAD) : { LOADER(.bss .bss.* .sbss .sbss.*) }
    ASSERT(. <= LINK_BASE + LOADER_END, "the loader's data is too large")

    .monitor_data LINK_BASE + MONITOR_DATA_OFFSET (NOLOAD) : {
        *(.bss.harts)
        *(.bss.keystone_contexts)
        . = ENCLAVE_TABLE_OFFSET - MONITOR_DATA_OFFSET;
        *(.bss.enclave_table)
        *(.bss .bss.* .sbss .sbss.*)
    }
    ASSERT(. <= LINK_BASE + HOST_SCRATCH_OFFSET, "the monitor's data is too large")

    .unwanted : { *(.data .data.* .sdata .sdata.* .got .got.*) }
    ASSERT(SIZEOF(.unwanted) == 0, "initialised data would need relocating or reloading")
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
