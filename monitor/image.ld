/* SPDX-License-Identifier: BSD-2-Clause */
/* The trusted part of an image, linked at 0. It runs at any address with no relocation. */
#include "lib/layout.h"

OUTPUT_ARCH(riscv)
ENTRY(image_start)

#define LOADER(sections) *loader.a:*(sections)

SECTIONS
{
    .header 0 : { KEEP(*(.header)) }

    . = PAGE_SIZE;
    .monitor : {
        KEEP(*(.text.arrival))
        EXCLUDE_FILE(*loader.a:*) *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
    }
    .loader ALIGN(8) : {
        loader_start = .;
        LOADER(.text .text.* .rodata .rodata.* .srodata .srodata.*)
        . = ALIGN(8);
        image_code_end = .;
    }
    /* On pages of its own: an emulator is slow to write a page that holds code. */
    .loader_data ALIGN(PAGE_SIZE) (NOLOAD) : {
        LOADER(.bss .bss.* .sbss .sbss.*)
        . = ALIGN(8);
        loader_end = .;
    }
    .platform (NOLOAD) : { *(.bss.platform) }
    ASSERT(. <= MONITOR_CODE_SIZE, "the monitor and the loader are too large")

    /* The table lies where neither a reloaded image nor an earlier boot stage's stack does. */
    .monitor_data MONITOR_DATA_OFFSET (NOLOAD) : {
        *(.bss.harts)
        *(.bss.enclave_table)
        *(.bss .bss.* .sbss .sbss.*)
    }
    ASSERT(. <= WINDOW_SIZE, "the monitor's data is too large")

    .unwanted : { *(.data .data.* .sdata .sdata.* .got .got.*) }
    ASSERT(SIZEOF(.unwanted) == 0, "initialised data would need relocating or reloading")
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
