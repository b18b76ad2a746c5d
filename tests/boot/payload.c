/* SPDX-License-Identifier: BSD-2-Clause */
/* A bare-metal kernel that echoes the console's input and obeys a few control characters. */
#include <stdint.h>

#define UART_DATA      ((volatile uint8_t *)0x10000000)
#define UART_STATUS    ((volatile uint8_t *)0x10000005)
#define UART_HAS_INPUT 0x01
#define UART_HAS_ROOM  0x20
#define FINISHER       ((volatile uint32_t *)0x100000)
#define FINISHER_FAIL  0x3333
#define BOOT_COUNT     ((volatile uint8_t *)0x80400000)
#define SBI_SRST       0x53525354

enum {
    POWER_OFF = 1,
    FAIL_WITH_3,
    REBOOT,
    COUNT_INSTRUCTIONS
};

__asm__(".pushsection .text.startup.entry, \"ax\"\n"
        ".globl start\n"
        "start: li sp, 0x80400000\n"
        "       j serve\n"
        ".popsection");

static void put(uint8_t character)
{
    while (!(*UART_STATUS & UART_HAS_ROOM))
        ;
    *UART_DATA = character;
}

static void reset(uint64_t type)
{
    register uint64_t a0 __asm__("a0") = type;
    register uint64_t a1 __asm__("a1") = 0;
    register uint64_t a6 __asm__("a6") = 0;
    register uint64_t a7 __asm__("a7") = SBI_SRST;

    __asm__ volatile("ecall" : "+r"(a0), "+r"(a1) : "r"(a6), "r"(a7) : "memory");
}

static uint64_t count_seven_instructions(void)
{
    uint64_t before;
    uint64_t after;

    __asm__ volatile("rdinstret %0; .rept 6; nop; .endr; rdinstret %1" : "=r"(before), "=r"(after));
    return after - before;
}

static void __attribute__((used)) serve(void)
{
    put('#');
    put('0' + ++*BOOT_COUNT);
    put('\n');
    for (;;) {
        while (!(*UART_STATUS & UART_HAS_INPUT))
            ;
        uint8_t character = *UART_DATA;

        if (character == POWER_OFF)
            reset(0);
        else if (character == FAIL_WITH_3)
            *FINISHER = 3 << 16 | FINISHER_FAIL;
        else if (character == REBOOT)
            reset(2);
        else if (character == COUNT_INSTRUCTIONS)
            put((uint8_t)('0' + count_seven_instructions()));
        else
            put(character);
    }
}
