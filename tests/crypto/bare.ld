/* SPDX-License-Identifier: BSD-2-Clause */
/* Linked at 0 and run elsewhere, like the monitor. */
ENTRY(_start)
SECTIONS
{
    .text 0 : { *(.text.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
    .bss ALIGN(4096) (NOLOAD) : { *(.bss .bss.* .sbss .sbss.*) }
    .data : { *(.data .data.* .sdata .sdata.* .got .got.*) }
    ASSERT(SIZEOF(.data) == 0, "the monitor cannot have initialised data")
}
