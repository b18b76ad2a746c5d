/* SPDX-License-Identifier: BSD-2-Clause */
/* The steps of the loader. main.c has their order. Each halts, with the cause, if it cannot go on.
 */
#ifndef LOADER_LOADER_H
#define LOADER_LOADER_H

#include "lib/machine/machine.h"
#include "monitor/hart.h"

extern struct image_header image_start;

/* entry.S calls these: the first on one hart, the second on every hart with supervisor mode. */
struct boot_info;
uintptr_t loader_main(uint64_t hart_id, void *tree, const struct boot_info *info);
_Noreturn void loader_start_hart(struct hart *hart);

void log_open(const void *tree);
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
void log_warning(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define log_halt machine_refuse
_Noreturn void log_trap(void);

/* Resets the machine again, once, if the last reset left a PMP entry locked. */
void stale_locks_clear(const void *tree);

/* Wipes the enclaves that a reset left behind, and all of the window after the image. */
void leftovers_wipe(const void *tree);

/* Scans each compartment, and gives it its view and its port page. */
void compartments_install(const struct machine *machine);

/* Measures the monitor, makes its keys and seeds its randomness. */
void keys_derive(void);
void entropy_gather(void *tree);

/* The hook for a hardware root of trust; docs/porting.md says what it must do. */
void root_of_trust_seed(uint8_t seed[32], const uint8_t measurement[SHA3_SIZE]);

/* The default size shrinks to what fits, which may be nothing. */
struct range pool_place(const void *tree);

/* Copies the tree for the firmware, then edits the original for the host. */
void trees_prepare(void *tree, const struct machine *machine);

/* Fixes where the APLICs send their messages. */
void aia_lock_messages(const void *tree);
void aia_open_interrupt_file(void);

/* Finds this hart's features, and refuses a hart that cannot confine firmware. */
void hart_check(const struct hart *hart);
void hart_configure(struct hart *hart);

#endif
