/* SPDX-License-Identifier: BSD-2-Clause */
/* Constants of the RISC-V privileged architecture, for C and assembly. */
#ifndef LIB_RISCV_H
#define LIB_RISCV_H

#ifdef __ASSEMBLER__
#define BIT(n) (1 << (n))
#else
#define BIT(n) (1UL << (n))
#endif

#define MSTATUS_SIE   BIT(1)
#define MSTATUS_SPIE  BIT(5)
#define MSTATUS_SPP   BIT(8)
#define MSTATUS_VS    (BIT(9) | BIT(10))
#define MSTATUS_MPP_S BIT(11)
#define MSTATUS_MPP_M (BIT(11) | BIT(12))
#define MSTATUS_FS    (BIT(13) | BIT(14))
#define MSTATUS_MPRV  BIT(17)
#define MSTATUS_MXR   BIT(19)
#define MSTATUS_TVM   BIT(20)
#define MSTATUS_SPELP BIT(23)
#define MSTATUS_GVA   BIT(38)
#define MSTATUS_MPV   BIT(39)
#define MSTATUS_MPELP BIT(41)
#define MSTATUS_MDT   BIT(42)
/* 64-bit supervisor and user modes, and everything else off. */
#define MSTATUS_PLAIN (BIT(33) | BIT(35))

#define HSTATUS_GVA  BIT(6)
#define HSTATUS_SPV  BIT(7)
#define HSTATUS_SPVP BIT(8)

#define IRQ_S_SOFTWARE 1
#define IRQ_M_SOFTWARE 3
#define IRQ_S_TIMER    5
#define IRQ_M_TIMER    7
#define IRQ_S_EXTERNAL 9
#define IRQ_M_EXTERNAL 11
#define IRQ_OVERFLOW   13
#define IRQS_MACHINE   (BIT(IRQ_M_SOFTWARE) | BIT(IRQ_M_TIMER) | BIT(IRQ_M_EXTERNAL))
#define IRQS_SUPERVISOR                                                                            \
    (BIT(IRQ_S_SOFTWARE) | BIT(IRQ_S_TIMER) | BIT(IRQ_S_EXTERNAL) | BIT(IRQ_OVERFLOW))

#define CAUSE_INTERRUPT           BIT(63)
#define CAUSE_FETCH_ACCESS        1
#define CAUSE_ILLEGAL_INSTRUCTION 2
#define CAUSE_LOAD_ACCESS         5
#define CAUSE_STORE_ACCESS        7
#define CAUSE_SUPERVISOR_ECALL    9
#define CAUSE_FETCH_PAGE          12

#define COUNTER_CYCLE   BIT(0)
#define COUNTER_TIME    BIT(1)
#define COUNTER_INSTRET BIT(2)

#define MSECCFG_MML   BIT(0)
#define MSECCFG_MMWP  BIT(1)
#define MSECCFG_RLB   BIT(2)
#define MSECCFG_SSEED BIT(9)

#define ENVCFG_LANDING_PADS       BIT(2)
#define ENVCFG_SHADOW_STACKS      BIT(3)
#define ENVCFG_INVALIDATE_FLUSHES BIT(4)
#define ENVCFG_CLEAN              BIT(6)
#define ENVCFG_ZERO               BIT(7)
#define ENVCFG_POINTER_MASKING    (BIT(32) | BIT(33))
#define ENVCFG_UPDATE_ACCESSED    BIT(61)
#define ENVCFG_MEMORY_TYPES       BIT(62)
#define ENVCFG_TIMER              BIT(63)

#define STATEEN_ENVCFG BIT(62)
#define MNSTATUS_NMIE  BIT(3)

/* CSRs that older assemblers do not know by name. */
#define CSR_JVT      0x017
#define CSR_SCTRCTL  0x14E
#define CSR_SRMCFG   0x181
#define CSR_MNSTATUS 0x744

#define HGATP_SV39 BIT(63)

#define OPCODE_MASK   0x7F
#define OPCODE_SYSTEM 0x73

#endif
