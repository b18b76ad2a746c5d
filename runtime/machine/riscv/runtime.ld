/* SPDX-License-Identifier: BSD-2-Clause */
/* The runtime lies in the last gigabyte of addresses. Its data takes pages after the image. */
OUTPUT_ARCH(riscv)
ENTRY(runtime_header)

SECTIONS
{
    . = 0xFFFFFFFFC0000000;
    .text (READONLY) : {
        KEEP(*(.text.header))
        EXCLUDE_FILE(*/runtime/systems/vault*.o */runtime/systems/tls.c.o */obj/bare/lib/vault/*.o
                     */obj/bare/lib/certificate/*.o */lib/crypto/sodium_support.c.o
                     */lib/crypto/ed25519.c.o */src/libsodium/crypto_*.o)
            *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
        . = ALIGN(8);
        __start_calls = .;
        KEEP(*(calls))
        __stop_calls = .;
        /* The rest is left out of an image that has neither a vault nor TLS. */
        core_end = .;
        *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
        /* libsodium's choice of code is variable, but nothing here changes it. */
        *(.sdata.implementation .data.crypto_*_implementation)
        . = ALIGN(8);
        file_end = .;
    }
    /* The stack comes first, so that an overflow meets read-only code. */
    .bss ALIGN(0x1000) (NOLOAD) : {
        data_start = .;
        *(.bss.boot)
        *(.bss .bss.* .sbss .sbss.*)
        . = ALIGN(0x1000);
        data_end = .;
    }
    ASSERT(data_end - runtime_header <= 0x200000, "one page table must map the runtime")

    .unwanted : { *(.data .data.* .sdata .sdata.* .got .got.*) }
    ASSERT(SIZEOF(.unwanted) == 0, "the runtime's file is mapped read-only")
    /DISCARD/ : { *(.comment .note.* .eh_frame) }
}
