/* SPDX-License-Identifier: BSD-2-Clause */
/* Notices a machine that hangs without a word, yet waits for one that a busy host slows down. */
#ifndef CLI_BOOT_WATCHDOG_H
#define CLI_BOOT_WATCHDOG_H

#include <stdbool.h>

#define WATCHDOG_PERIOD_MS 1000

/* The seconds are those that QEMU spends computing, or doing nothing at all. */
void watchdog_arm(unsigned seconds);
void watchdog_disarm(void);

/* To be called at least once a period. */
bool watchdog_has_expired(void);

#endif
