/* SPDX-License-Identifier: BSD-2-Clause */
OUTPUT_ARCH(riscv)
ENTRY(_start)

SECTIONS
{
    .image 0x80000000 : { *(.image) }
    /* Above the largest image, and below the table of enclaves, which must outlast a reset. */
    .stage 0x80160000 : { *(.stage) }
    /DISCARD/ : { *(.note.*) }
}
