/* SPDX-License-Identifier: BSD-2-Clause */
#include "bench/bare/payload.h"

#define UART           ((volatile char *)0x10000000)
#define UART_STATUS    5
#define UART_HAS_INPUT 1
#define SRST_NO_REASON 0
#define SRST_FAILURE   1
#define SIP_SOFTWARE   2

/* Set by machine.py, to have time to switch QEMU's log on once the boot is over. */
#define WAIT_FOR_KEY ((volatile uint8_t *)0x83000000)

_Noreturn void start(uint64_t hart_id, uint64_t retired);

static void print(const char *text)
{
    while (*text)
        *UART = *text++;
}

static _Noreturn void shut_down(uint64_t reason)
{
    for (;;)
        sbi_call(CALL(SBI_SRST, 0, 0, reason));
}

void fail(const char *reason)
{
    print("failed: ");
    print(reason);
    print("\n");
    shut_down(SRST_FAILURE);
}

void report(const char *name, uint64_t cost)
{
    char digits[22] = {[20] = '\n'};
    char *first = &digits[20];

    do
        *--first = (char)('0' + cost % 10);
    while (cost /= 10);
    print(name);
    print("\t");
    print(first);
}

#define LOAD_AND_CALL                                                                              \
    "ld a7, 0(%[call]); ld a6, 8(%[call]); ld a0, 16(%[call]); ld a1, 24(%[call]);"                \
    "ld a2, 32(%[call]); ld a3, 40(%[call]); ecall;"

/* A timed call includes loading its arguments. execution_log.py finds it by its two rdinstret. */
static struct sbi_result make_call(uint64_t *cost, const struct call *call)
{
    register uint64_t a0 __asm__("a0");
    register uint64_t a1 __asm__("a1");
    uint64_t before = 0;
    uint64_t after = 0;

    __asm__ volatile("li a4, 0; beqz %[timed], 1f;"
                     "rdinstret %[before];" LOAD_AND_CALL "rdinstret %[after]; j 2f;"
                     "1:" LOAD_AND_CALL "2:"
                     : "=&r"(a0), "=&r"(a1), [before] "+&r"(before), [after] "+&r"(after)
                     : [call] "r"(call), [timed] "r"(cost)
                     : "a2", "a3", "a4", "a6", "a7", "memory");

    struct sbi_result result = {(int64_t)a0, a1};

    if (cost)
        *cost += after - before;
    return result;
}

struct sbi_result sbi_call(struct call call)
{
    return make_call(NULL, &call);
}

uint64_t timed_call(uint64_t *cost, struct call call, int64_t status)
{
    struct sbi_result result = make_call(cost, &call);

    if (result.error != status) {
        report("failed: function", call.function);
        report("failed: status", (uint64_t)(result.error < 0 ? -result.error : result.error));
        fail("a call had the wrong status");
    }
    return result.value;
}

uint64_t sample(const char *name, struct call call, int64_t status)
{
    uint64_t cost = 0;
    uint64_t value = timed_call(&cost, call, status);

    report(name, cost);
    return value;
}

void sample_many(const char *name, struct call call, int64_t status)
{
    for (int i = 0; i < SAMPLES; i++) {
        sample(name, call, status);
        __asm__ volatile("csrci sip, %0" : : "i"(SIP_SOFTWARE));
    }
}

bool has_enclaves(void)
{
    return sbi_call(CALL(SBI_BASE, BASE_PROBE_EXTENSION, DORAMI_SBI_EXTENSION)).value != 0;
}

void start(uint64_t hart_id, uint64_t retired)
{
    report("\nreset to supervisor mode", retired);
    while (*WAIT_FOR_KEY && !(UART[UART_STATUS] & UART_HAS_INPUT))
        continue;
    benchmark(hart_id);
    print("done\n");
    shut_down(SRST_NO_REASON);
}
