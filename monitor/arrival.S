/* SPDX-License-Identifier: BSD-2-Clause */
/* The image's first instruction. It outlives the loader, so a hart that comes late is parked. */
#include "lib/formats/settings.h"
#include "monitor/registers.inc"

    .section .header, "ax"
    .option push
    .option norvc
    .option norelax
    .global image_start
image_start:
    j arrival
    .word 0
    .dword IMAGE_MAGIC
    .word IMAGE_VERSION
    .option pop

    .section .settings, "a"
    .global image_settings
image_settings:
    .dword SETTINGS_MAGIC, SETTINGS_VERSION
    .org image_settings + SETTINGS_SIZE

function arrival
    csrw mie, zero
    li t0, MSTATUS_PLAIN
    csrw mstatus, t0
    /* With Smrnmi no trap can be taken until mnstatus.NMIE is set. Without it, this one is. */
    lla t0, 1f
    csrw mtvec, t0
    csrsi CSR_MNSTATUS, MNSTATUS_NMIE
    .balign 4
1:  lla t0, hart_park
    csrw mtvec, t0
    li t0, MSTATUS_PLAIN
    csrw mstatus, t0
    j loader_entry
