/* SPDX-License-Identifier: BSD-2-Clause */
/* Gathers every variable of an object in one section, whose ends the linker then names. */
SECTIONS
{
    tracked : { *(.data .data.* .bss .bss.* COMMON) }
}
