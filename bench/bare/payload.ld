/* SPDX-License-Identifier: BSD-2-Clause */
ENTRY(_start)
SECTIONS
{
    .text 0x80200000 : { *(.text.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
    /* On pages of its own: an emulator is slow to write a page that holds code. */
    .data ALIGN(4096) : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) }
}
