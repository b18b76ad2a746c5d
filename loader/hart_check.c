/* SPDX-License-Identifier: BSD-2-Clause */
/* What a hart must have, and what it may have. */
#include <string.h>

#include "loader/fetch_test.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/lock.h"
#include "monitor/units.h"

#define MISA(letter)        BIT((letter) - 'A')
#define MISA_REQUIRED       (MISA('F') | MISA('D') | MISA('S') | MISA('U'))
#define UNPROTECTED_ENTRIES 8

static struct lock lock;

/* The address registers of entries that the hart lacks read as zero, or trap. */
static unsigned count_entries(const struct hart *hart)
{
    if (!probe("csrw pmpcfg0, zero"))
        return 0;
    probe("csrw pmpcfg2, zero");
    csr_write(pmpaddr7, UINT64_MAX);

    uint64_t kept = csr_swap(pmpaddr7, 0);

    if (kept == 0)
        return 0;
    if (!(kept & PAGE_SIZE >> 2))
        log_halt("hart %lu has PMP regions coarser than 4 KiB", hart->id);
    if (!probe("csrw pmpaddr15, t1"))
        return UNPROTECTED_ENTRIES;
    csr_write(pmpaddr15, UINT64_MAX);
    return csr_swap(pmpaddr15, 0) != 0 ? VIEW_ENTRIES : UNPROTECTED_ENTRIES;
}

static void check_smepmp(const struct hart *hart)
{
    /* entry.S has tried to set RLB. */
    if (!probe_csr(mseccfg) || !(csr_read(mseccfg) & MSECCFG_RLB))
        log_halt("hart %lu lacks Smepmp, or its PMP is locked, so firmware cannot be confined; "
                 "`dorami pack --unprotected` runs without confinement",
                 hart->id);
}

static void check_next_fetch(const struct hart *hart)
{
    struct view view = {0};

    view_put(&view, &platform.basis, 0, (struct range){(uint64_t)fetch_test_page, PAGE_SIZE},
             MACHINE_DATA);
    csr_write(pmpaddr0, view.addresses[0]);
    if (!fetch_test(view.config.registers[0]))
        log_halt("on hart %lu a PMP write does not bind the very next fetch", hart->id);
    csr_write(mstatus, MSTATUS_PLAIN);
}

static unsigned check_pmp(const struct hart *hart)
{
    unsigned needed = platform.basis.unprotected ? UNPROTECTED_ENTRIES : VIEW_ENTRIES;

    if (!platform.basis.unprotected)
        check_smepmp(hart);

    unsigned count = count_entries(hart);

    if (count < needed)
        log_halt("hart %lu has fewer than %lu PMP entries", hart->id, (uint64_t)needed);
    if (!platform.basis.unprotected)
        check_next_fetch(hart);
    return count;
}

static struct features find_features(void)
{
    csr_set(mstatus, MSTATUS_VS);
    return (struct features){
        .time = probe_csr(time),
        .sstc = probe_csr(stimecmp),
        .envcfg = probe_csr(senvcfg),
        .stateen = probe_csr(mstateen0),
        .hypervisor = csr_read(misa) & MISA('H'),
        .vector = probe_csr(vlenb),
        .aia = probe_csr(mtopi),
        .zbb = probe_zbb(),
    };
}

/* State that the monitor does not switch would pass between an enclave and its host. */
static void check_switchable(const struct hart *hart, const struct features *has)
{
    if ((csr_read(misa) & (MISA_REQUIRED | MISA('Q'))) != MISA_REQUIRED)
        log_halt("hart %lu needs F, D, S and U, and must not have Q", hart->id);
    if (has->vector && csr_read(vlenb) > VECTOR_BYTES_MAX)
        log_halt("hart %lu has vectors of more than %lu bits", hart->id, 8UL * VECTOR_BYTES_MAX);
    if (!has->stateen && (probe_csr(CSR_SCTRCTL) || probe_csr(scontext) || probe_csr(CSR_SRMCFG) ||
                          probe_csr(CSR_JVT)))
        log_halt("hart %lu has Ssctr, Ssqosid, Zcmt or scontext, but no Smstateen to shut it",
                 hart->id);
    if (!has->time && !hart->clock)
        log_halt("hart %lu has neither a time CSR nor a timer in the device tree", hart->id);
}

/* An enclave can point hstatus at any of them, and nothing but Smstateen forbids that. */
static void warn_of_guest_files(const struct features *has)
{
    if (!has->aia || !has->hypervisor || has->stateen)
        return;
    csr_write(hgeie, UINT64_MAX);
    if (csr_swap(hgeie, 0) != 0)
        log_warning(
            "without Smstateen, enclaves can reach the interrupt files of the host's guests");
}

void hart_check(const struct hart *hart)
{
    unsigned entry_count = check_pmp(hart);
    struct features has = find_features();

    check_switchable(hart, &has);
    lock_take(&lock);
    if (platform.basis.entry_count == 0) {
        platform.basis.entry_count = entry_count;
        platform.has = has;
        sha3_use_zbb(has.zbb);
        warn_of_guest_files(&has);
    }
    if (platform.basis.entry_count != entry_count || memcmp(&platform.has, &has, sizeof(has)) != 0)
        log_halt("hart %lu has other features than the harts before it", hart->id);
    lock_release(&lock);
}
