#include "lib/layout.h"

OUTPUT_ARCH(riscv)
ENTRY(puppet_start)

SECTIONS
{
    .text 0x80000000 + LOADER_END : { KEEP(*(.text)) }
    .last ALIGN(. + 2, PAGE_SIZE) - 2 : { KEEP(*(.last)) }
    .bss : { KEEP(*(.bss)) }
}
