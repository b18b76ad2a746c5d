/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * The CSRs that an enclave must neither see its host's values of, nor leave its own values in.
 * supervisor.h expands these tables, and a test holds them against docs/security.md.
 *
 *   SWITCHED(csr, harts that have it)         each side keeps its own value
 *   BLANKED(csr, harts that have it, value)   an enclave finds `value` at every entry
 *
 * mstatus holds sstatus, and mie holds sie, hie and vsie.
 */
#ifndef MONITOR_ENCLAVE_CSR_TABLE_H
#define MONITOR_ENCLAVE_CSR_TABLE_H

/* Every interrupt is the host's, and ends the enclave's turn. Its timer always does. */
#define ENCLAVE_MIE ((csr_read(mie) & (IRQS_MACHINE | IRQS_SUPERVISOR)) | BIT(IRQ_S_TIMER))

/* The monitor emulates some instructions, and notices a trap handler that cannot start. */
#define ENCLAVE_MEDELEG                                                                            \
    ~(BIT(CAUSE_SUPERVISOR_ECALL) | BIT(CAUSE_ILLEGAL_INSTRUCTION) | BIT(CAUSE_FETCH_ACCESS) |     \
      BIT(CAUSE_FETCH_PAGE))

/* Access to time would include stimecmp, the host's timer. */
#define ENCLAVE_MCOUNTEREN (COUNTER_CYCLE | COUNTER_INSTRET | (has->sstc ? 0 : COUNTER_TIME))

/* VSXL in hstatus, UXL in vsstatus. Zero is not a legal width, and may leave the old one. */
#define GUEST_64_BITS BIT(33)

/* Linux stops these two. And QEMU 10.0 opens the CSR through scountinhibit, delegated or not. */
#define ENCLAVE_MCOUNTINHIBIT ~(COUNTER_CYCLE | COUNTER_INSTRET)

/* clang-format off */
#define FIRST_CSRS(SWITCHED, BLANKED)                                                              \
    BLANKED(mie,            true, ENCLAVE_MIE)                                                     \
    BLANKED(mideleg,        true, 0)                                                               \
    BLANKED(medeleg,        true, ENCLAVE_MEDELEG)                                                 \
    BLANKED(mcounteren,     true, ENCLAVE_MCOUNTEREN)                                              \
    BLANKED(mcountinhibit,  has->countinhibit, ENCLAVE_MCOUNTINHIBIT)                              \
    SWITCHED(mepc,          true)                                                                  \
    SWITCHED(stvec,         true)                                                                  \
    SWITCHED(sscratch,      true)                                                                  \
    SWITCHED(sepc,          true)                                                                  \
    SWITCHED(scause,        true)                                                                  \
    SWITCHED(stval,         true)                                                                  \
    SWITCHED(satp,          true)                                                                  \
    SWITCHED(scounteren,    true)                                                                  \
    SWITCHED(scontext,      has->scontext)                                                         \
    BLANKED(hcontext,       has->hcontext, 0)

/* The gates hide bits of these. vsatp comes first, so it is never live under a foreign hgatp. */
#define GATED_CSRS(SWITCHED, BLANKED)                                                              \
    BLANKED(hstatus,        has->hypervisor, GUEST_64_BITS)                                        \
    BLANKED(hedeleg,        has->hypervisor, 0)                                                    \
    BLANKED(hcounteren,     has->hypervisor, 0)                                                    \
    BLANKED(hgeie,          has->hypervisor, 0)                                                    \
    BLANKED(henvcfg,        has->hypervisor, 0)                                                    \
    BLANKED(htimedelta,     has->hypervisor, 0)                                                    \
    BLANKED(htval,          has->hypervisor, 0)                                                    \
    BLANKED(htinst,         has->hypervisor, 0)                                                    \
    BLANKED(vsatp,          has->hypervisor, 0)                                                    \
    BLANKED(hgatp,          has->hypervisor, platform.no_guests)                                   \
    BLANKED(vsstatus,       has->hypervisor, GUEST_64_BITS)                                        \
    BLANKED(vstvec,         has->hypervisor, 0)                                                    \
    BLANKED(vsscratch,      has->hypervisor, 0)                                                    \
    BLANKED(vsepc,          has->hypervisor, 0)                                                    \
    BLANKED(vscause,        has->hypervisor, 0)                                                    \
    BLANKED(vstval,         has->hypervisor, 0)                                                    \
    BLANKED(vstimecmp,      has->hypervisor && has->sstc, 0)                                       \
    BLANKED(vsiselect,      has->hypervisor && has->siselect, 0)                                   \
    BLANKED(hvictl,         has->hypervisor && has->aia, 0)                                        \
    BLANKED(hviprio1,       has->hypervisor && has->aia, 0)                                        \
    BLANKED(hviprio2,       has->hypervisor && has->aia, 0)                                        \
    BLANKED(hstateen0,      has->hypervisor && has->stateen, 0)                                    \
    BLANKED(siselect,       has->siselect, 0)                                                      \
    SWITCHED(senvcfg,       has->envcfg)

/* They close last on the way in, and open before the gated ones on the way out. */
#define GATE_CSRS(SWITCHED, BLANKED)                                                               \
    BLANKED(menvcfg,        has->envcfg, platform.menvcfg)                                         \
    BLANKED(mstateen0,      has->stateen, STATEEN_ENVCFG)

/* These hide bits of each other, so supervisor.h takes them in an order of its own. */
#define INTERRUPT_CSRS(SWITCHED, BLANKED)                                                          \
    BLANKED(hideleg,        has->hypervisor, 0)                                                    \
    BLANKED(hvip,           has->hypervisor, 0)                                                    \
    BLANKED(hvien,          has->hypervisor && has->aia, 0)                                        \
    BLANKED(vsie,           has->hypervisor && has->aia, 0)                                        \
    BLANKED(mvien,          has->aia && !has->stateen, BIT(IRQ_S_EXTERNAL))
/* clang-format on */

#endif
