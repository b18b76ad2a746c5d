OUTPUT_ARCH(riscv)
ENTRY(payload_start)

SECTIONS
{
    .text 0x80200000 : { KEEP(*(.text.start)) *(.text .text.* .rodata .rodata.* .srodata*) }
    .data ALIGN(0x1000) : { *(.data .data.* .sdata .sdata.*) }
    .bss ALIGN(0x1000) : {
        bss_start = .;
        *(.bss .bss.* .sbss .sbss.*)
        bss_end = ALIGN(8);
    }
    ASSERT(bss_end - payload_start <= 0x80000, "a copy of the payload must fit ENCLAVE_SIZE")
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
