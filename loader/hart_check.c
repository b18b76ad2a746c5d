/* SPDX-License-Identifier: BSD-2-Clause */
/* What a hart must have, and what it may have. Assumptions 1 and 3 cover what no probe shows. */
#include "loader/fetch_test.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/units.h"

#define MISA(letter)        BIT((letter) - 'A')
#define MISA_REQUIRED       (MISA('F') | MISA('D') | MISA('S') | MISA('U'))
#define UNPROTECTED_ENTRIES 8

/* It stays open to machine mode until the monitor starts, for harts that come with MMWP set. */
#define OPEN_ENTRY  7
#define OPEN_CONFIG ((uint64_t)PMP_NAPOT << 8 * OPEN_ENTRY)

/* An earlier stage's rules, even those of the lowest priority, would join every view. */
static void clear_entries(uint64_t id)
{
    csr_write(pmpaddr7, UINT64_MAX);
    csr_write(pmpcfg0, OPEN_CONFIG);

    uint64_t left = probe_each("2, 4, 6, 8, 10, 12, 14",
                               "csrw pmpcfg\\n, zero; csrr t0, pmpcfg\\n; or %1, %1, t0");

    if (left != 0 || (csr_read(pmpcfg0) & ~OPEN_CONFIG))
        log_halt("an earlier stage has locked PMP entries of hart %lu", id);
}

/* The address registers of entries that the hart lacks read as zero, or trap. */
static void count_entries(struct features *has, uint64_t id)
{
    if (!probe_csr(pmpcfg0) || !probe_csr(pmpaddr7))
        return;
    clear_entries(id);
    csr_write(pmpaddr6, UINT64_MAX);

    uint64_t kept = csr_swap(pmpaddr6, 0);

    if (kept == 0 || csr_read(pmpaddr7) == 0)
        return;
    if (!(kept & PAGE_SIZE >> 2))
        log_halt("hart %lu has PMP regions coarser than 4 KiB", id);
    has->pmp_address_max = (kept | (PAGE_SIZE - 1)) & (PHYSICAL_LIMIT - 1) >> 2;
    /* All but entries 0 and 7. QEMU keeps an old range past a reset, until its address changes. */
    has->pmp_entries = 2 + probe_each("1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15",
                                      "csrw pmpaddr\\n, %2; "
                                      "csrrw t0, pmpaddr\\n, zero; snez t0, t0; add %1, %1, t0");
}

static void check_smepmp(uint64_t id)
{
    /* entry.S has tried to set RLB. */
    if (!probe_csr(mseccfg) || (csr_read(mseccfg) & (MSECCFG_RLB | MSECCFG_MML)) != MSECCFG_RLB)
        log_halt("hart %lu lacks Smepmp, or its PMP is locked, so firmware cannot be confined; "
                 "`dorami pack --unprotected` runs without confinement",
                 id);
}

static void check_next_fetch(uint64_t id)
{
    struct view view = {.config.registers = {OPEN_CONFIG}};

    view_put(&view, &platform.basis, 0, (struct range){(uint64_t)fetch_test_page, PAGE_SIZE},
             MACHINE_DATA);
    csr_write(pmpaddr0, view.addresses[0]);
    if (!fetch_test(view.config.registers[0]))
        log_halt("on hart %lu a PMP write does not bind the very next fetch", id);
    csr_write(mstatus, MSTATUS_PLAIN);
}

static void check_pmp(struct features *has, uint64_t id)
{
    unsigned needed = platform.basis.unprotected ? UNPROTECTED_ENTRIES : VIEW_ENTRIES_MIN;

    if (!platform.basis.unprotected)
        check_smepmp(id);
    count_entries(has, id);
    if (has->pmp_entries < needed)
        log_halt("hart %lu has fewer than %lu PMP entries", id, (uint64_t)needed);
    if (!platform.basis.unprotected)
        check_next_fetch(id);
}

static struct features find_features(void)
{
    csr_set(mstatus, MSTATUS_VS);

    struct features has = {
        .vector_bytes = probe_csr(vlenb) ? csr_read(vlenb) : 0,
        .time = probe_csr(time),
        .sstc = probe_csr(stimecmp),
        .hypervisor = csr_read(misa) & MISA('H'),
        .envcfg = probe_csr(senvcfg),
        .countinhibit = probe_csr(mcountinhibit),
        .stateen = probe_csr(mstateen0),
        .aia = probe_csr(mtopi),
        .siselect = probe_csr(siselect),
        .scontext = probe_csr(scontext),
        .hcontext = probe_csr(hcontext),
        .zbb = probe_zbb(),
        .zicbom = probe_block("cbo.flush", &platform),
        /* The firmware's copy of the tree leaves its last page empty. */
        .zicboz = probe_block("cbo.zero", platform.basis.window + MONITOR_DATA_OFFSET - PAGE_SIZE),
    };

    has.is_usual = has.envcfg && has.hypervisor && has.sstc && has.countinhibit &&
                   !(has.stateen || has.aia || has.siselect || has.scontext || has.hcontext);
    return has;
}

/* State that the monitor does not switch would pass between an enclave and its host. */
static void check_switchable(const struct features *has, uint64_t id)
{
    if ((csr_read(misa) & (MISA_REQUIRED | MISA('Q'))) != MISA_REQUIRED)
        log_halt("hart %lu needs F, D, S and U, and must not have Q", id);
    if (has->vector_bytes > VECTOR_BYTES_MAX)
        log_halt("hart %lu has vectors of more than %lu bits", id, 8UL * VECTOR_BYTES_MAX);
    if (!has->stateen && (probe_csr(CSR_SCTRCTL) || probe_csr(CSR_SRMCFG) || probe_csr(CSR_JVT)))
        log_halt("hart %lu has Ssctr, Ssqosid or Zcmt, but no Smstateen to shut it", id);
    if (!has->hypervisor)
        return;
    csr_write(hgatp, platform.no_guests);
    if (csr_swap(hgatp, 0) != platform.no_guests)
        log_halt("hart %lu has H without Sv39x4, which keeps an enclave from running guests", id);
}

struct features hart_check(void)
{
    uint64_t id = csr_read(mhartid);
    struct features has = find_features();

    check_pmp(&has, id);
    check_switchable(&has, id);
    return has;
}
