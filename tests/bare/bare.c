/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/lock.h"
#include "tests/bare/start.h"

#define UART          ((volatile uint8_t *)0x10000000)
#define UART_STATUS   5
#define UART_READY    0x20
#define FINISHER      ((volatile uint32_t *)0x100000)
#define FINISHER_PASS 0x5555

enum {
    HSM_START,
    HSM_STOP,
    HSM_STATUS,
    HSM_STATUS_STOPPED = 1
};

void (*volatile interrupt_handler)(uint64_t cause);

static struct lock console_lock;

static struct {
    void (*job)(uint64_t argument);
    uint64_t argument;
} launches[BARE_HARTS];

/* Straight to the UART, so that a report depends on neither the monitor nor the firmware. */
static void put_char(char character)
{
    while (!(UART[UART_STATUS] & UART_READY))
        ;
    *UART = character;
}

static void put_text(const char *text)
{
    while (*text)
        put_char(*text++);
}

static void put_hex(uint64_t word)
{
    int shift = 60;

    while (shift > 0 && word >> shift == 0)
        shift -= 4;
    for (; shift >= 0; shift -= 4)
        put_char("0123456789abcdef"[word >> shift & 15]);
}

void report_words(const char *name, const uint64_t *words, size_t count)
{
    lock_take(&console_lock);
    put_text("\n@ ");
    put_text(name);
    put_text(" =");
    for (size_t i = 0; i < count; i++) {
        put_char(' ');
        put_hex(words[i]);
    }
    put_text(" ;\n");
    lock_release(&console_lock);
}

void report_result(const char *name, struct sbi_result result)
{
    report(name, result.error, result.value);
}

void report_trap(const char *name, struct trap trap)
{
    report(name, trap.cause, trap.value, trap.pc);
}

void power_off(void)
{
    report_words("end", NULL, 0);
    for (;;)
        *FINISHER = FINISHER_PASS;
}

struct sbi_result sbi_call(uint64_t extension, uint64_t function, const uint64_t arguments[6])
{
    register uint64_t a0 __asm__("a0") = arguments[0];
    register uint64_t a1 __asm__("a1") = arguments[1];
    register uint64_t a2 __asm__("a2") = arguments[2];
    register uint64_t a3 __asm__("a3") = arguments[3];
    register uint64_t a4 __asm__("a4") = arguments[4];
    register uint64_t a5 __asm__("a5") = arguments[5];
    register uint64_t a6 __asm__("a6") = function;
    register uint64_t a7 __asm__("a7") = extension;

    __asm__ volatile("ecall"
                     : "+r"(a0), "+r"(a1)
                     : "r"(a2), "r"(a3), "r"(a4), "r"(a5), "r"(a6), "r"(a7)
                     : "memory");
    return (struct sbi_result){(int64_t)a0, a1};
}

struct trap attempt(uint64_t code, uint64_t first, uint64_t second)
{
    struct trap trap;

    catch_trap(&trap, code, first, second);
    return trap;
}

struct trap try_load(uint64_t address)
{
    return try_code("ld a0, (a0)", address);
}

static uint64_t store(uint64_t address, uint64_t value)
{
    *(volatile uint64_t *)address = value;
    return 0;
}

struct trap try_store(uint64_t address, uint64_t value)
{
    return attempt((uint64_t)store, address, value);
}

void take_interrupt(uint64_t cause)
{
    if (!interrupt_handler)
        fatal_trap(cause, 0, csr_read(sepc));
    interrupt_handler(cause);
}

void fatal_trap(uint64_t cause, uint64_t value, uint64_t pc)
{
    if (enclave_entry != 0)
        enclave_exit(ENCLAVE_TRAPPED + cause);
    report("fatal trap", cause, value, pc, this_hart());
    power_off();
}

uint64_t this_hart(void)
{
    uint64_t id;

    __asm__ volatile("mv %0, tp" : "=r"(id));
    return id;
}

void hart_run(void (*job)(void))
{
    job();
    report_result("fatal return from stop", sbi(SBI_HSM, HSM_STOP, 0));
    power_off();
}

static void run_launch(void)
{
    launches[this_hart()].job(launches[this_hart()].argument);
}

struct sbi_result hart_launch(uint64_t id, void (*job)(uint64_t argument), uint64_t argument)
{
    launches[id].job = job;
    launches[id].argument = argument;
    instruction("fence");
    return sbi(SBI_HSM, HSM_START, id, (uint64_t)hart_entry, (uint64_t)run_launch);
}

void hart_await(uint64_t id)
{
    while (sbi(SBI_HSM, HSM_STATUS, id).value != HSM_STATUS_STOPPED)
        ;
    instruction("fence");
}
