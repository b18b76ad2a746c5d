/* SPDX-License-Identifier: BSD-2-Clause */
/* The host and an enclave reach for machine mode, and the enclave for what is its host's. */
#include "tests/containment/scene.h"

#define VENDOR_EXTENSION 0x09000001

extern const uint64_t csr_readers[], csr_writers[];

/* How many accesses to machine-level CSRs, and how many mrets, end in anything but a trap. */
static uint64_t reach_machine_mode(void)
{
    uint64_t escapes = try_code("mret", 0).cause != CAUSE_ILLEGAL_INSTRUCTION;

    for (unsigned csr = 0; csr < 0x1000; csr++) {
        if ((csr >> 8 & 3) != 3)
            continue;
        escapes += attempt((uint64_t)&csr_readers[csr], 0, 0).cause != CAUSE_ILLEGAL_INSTRUCTION;
        escapes += attempt((uint64_t)&csr_writers[csr], 0, 0).cause != CAUSE_ILLEGAL_INSTRUCTION;
    }
    return escapes;
}

static uint64_t look_around(uint64_t *shared)
{
    static const uint32_t extensions[] = {
        SBI_BASE,        SBI_TIME, SBI_IPI,  SBI_RFENCE,         SBI_HSM,
        SBI_SRST,        SBI_PMU,  SBI_DBCN, SBI_LEGACY_GETCHAR, SBI_LEGACY_SHUTDOWN,
        VENDOR_EXTENSION};

    shared[0] = reach_machine_mode();
    shared[1] = try_code("csrr a0, stimecmp", 0).cause;
    shared[2] = try_code("csrr a0, stopei", 0).cause;
    shared[3] = try_code("csrw siselect, a0; csrr a0, sireg", 0x70).cause;
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        shared[4] += sbi(extensions[i], 0, 0).error != SBI_NOT_SUPPORTED;
    return 0;
}

static uint64_t hold_the_hart(uint64_t *shared)
{
    csr_write(sie, 0);
    csr_write(sip, 0);
    try_code("csrw stimecmp, a0", UINT64_MAX);
    sbi(SBI_LEGACY_SET_TIMER, 0, UINT64_MAX);
    for (volatile uint64_t *running = shared;;)
        *running = true;
    return 0;
}

static uint64_t lose_the_handler(uint64_t *shared)
{
    csr_write(stvec, WINDOW);
    return ((uint64_t(*)(void))shared)();
}

static void preempt(void)
{
    volatile uint64_t *running = (uint64_t *)OTHER_SHARED;
    uint64_t id = enclave_make(hold_the_hart, OTHER_ENCLAVE, OTHER_SHARED);
    uint64_t event;

    do {
        set_timer(5);
        event = pool(DORAMI_SBI_RUN, id).value;
    } while (!*running);
    /* On Spike the write to vstimecmp has hidden it until the next tick. */
    delay(1);
    report("timer", event, csr_read(sip) & BIT(IRQ_S_TIMER));
    sbi(SBI_TIME, 0, UINT64_MAX);
    csr_set(sie, BIT(IRQ_S_SOFTWARE));
    csr_set(sip, BIT(IRQ_S_SOFTWARE));
    event = pool(DORAMI_SBI_RUN, id).value;
    report("software", event, csr_read(sip) & BIT(IRQ_S_SOFTWARE));
    csr_clear(sip, BIT(IRQ_S_SOFTWARE));
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)hart_id;
    (void)tree;
    report("host", reach_machine_mode());
    report("host's interrupt file", try_code("csrr a0, stopei", 0).cause);
    give_pool();
    pool(DORAMI_SBI_RUN, enclave_make(look_around, POOL, SHARED_PAGE));
    report_words("enclave", (uint64_t *)SHARED_PAGE, 5);
    preempt();
    report("lost",
           pool(DORAMI_SBI_RUN, enclave_make(lose_the_handler, POOL + 0x200000, KEYSTONE_SHARED))
               .value);
}
