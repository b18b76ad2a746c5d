/* SPDX-License-Identifier: BSD-2-Clause */
#include "shim/shim.h"

OUTPUT_ARCH(riscv)
ENTRY(landing)

SECTIONS
{
    .text 0 : { *(.text .text.hide* .rodata .rodata.* .srodata .srodata.*) }
    .leave SHIM_PORT - SIZEOF(.leave) : { KEEP(*(.text.leave)) KEEP(*(.spentry)) }
    .landing SHIM_LANDING : { KEEP(*(.landing)) }
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
