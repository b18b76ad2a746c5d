/* SPDX-License-Identifier: BSD-2-Clause */
/* The firmware lies about how calls end, and tries to choose where and whether harts run. */
#include "lib/crossing.h"
#include "tests/containment/scene.h"

#define NON_RETENTIVE 0x80000000
#define DEADLINES     0x2004000
#define LURE          0x80F00000

static _Atomic unsigned starts;
/* Not in .bss, which each entry clears. */
static _Atomic unsigned entries __attribute__((section(".data")));

static void report_pending(const char *name, struct sbi_result result)
{
    report(name, result.error, result.value, csr_read(sip) & BIT(IRQ_S_SOFTWARE));
}

static void forge_replies(void)
{
    static const uint64_t statuses[] = {STATUS_RESTARTED, 4, UINT64_MAX, LURE};

    for (size_t i = 0; i < COUNT_OF(statuses); i++) {
        puppet(PUPPET_FORGE, LURE, LURE, statuses[i], 1);
        report_pending("forged", sbi(SBI_PMU, 0, 0));
    }
    puppet(PUPPET_FORGE, LURE, LURE, STATUS_RESTARTED, 0);
    report_result("retentive", sbi(SBI_HSM, HSM_SUSPEND, 0, LURE));
    /* Neither extension would be safe: the first shares memory, the second resumes anywhere. */
    report("unmediated", sbi(SBI_BASE, 3, 0x535441).value, sbi(0x535441, 0, SPARE_RAM).error,
           sbi(SBI_BASE, 3, 0x535345).value, sbi(0x535345, 0, 0, LURE).error,
           sbi(SBI_PMU, 7, SPARE_RAM).error);
    puppet(PUPPET_FORGE, 0, 0, 0, 0);
}

/* The host's timer is armed, so that without Sstc the machine's timer interrupt is enabled. */
static void leave_with_interrupts_pending(void)
{
    struct sbi_result counts = puppet(PUPPET_COUNT, 0);

    sbi(SBI_TIME, 0, UINT64_MAX);
    puppet(PUPPET_STORE, DEADLINES + 8 * this_hart(), 0);
    puppet(PUPPET_STORE_WORD, DOORBELLS + 4 * this_hart(), 1);

    struct sbi_result later = puppet(PUPPET_COUNT, 0);

    report("pending", later.error - counts.error, later.value, try_load(WINDOW).cause);
}

static void stop_and_be_restarted(uint64_t unused)
{
    (void)unused;
    report("started", this_hart(), try_load(POOL).cause);
    puppet(PUPPET_FORGE, LURE, LURE, STATUS_RESTARTED, 0);
    starts++;
}

static void start_other_hart(void)
{
    unsigned earlier = starts;

    while (hart_launch(other_hart(), stop_and_be_restarted, 0).error != SBI_OK)
        ;
    while (starts == earlier)
        ;
    puppet(PUPPET_STORE_WORD, DOORBELLS + 4 * other_hart(), 1);
    delay(20);
    report("starts", starts);
}

static void resumed(void)
{
    report("resumed", this_hart());
    power_off();
}

void payload_main(uint64_t hart_id, const void *tree)
{
    (void)tree;
    entries++;
    forge_replies();
    leave_with_interrupts_pending();
    give_pool();
    start_other_hart();
    start_other_hart();
    report("booted", hart_id, entries);
    puppet(PUPPET_FORGE, LURE, LURE, STATUS_RESTARTED, 0);
    sbi(SBI_HSM, HSM_SUSPEND, NON_RETENTIVE, (uint64_t)hart_entry, (uint64_t)resumed);
}
