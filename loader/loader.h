/* SPDX-License-Identifier: BSD-2-Clause */
/* The steps of the loader, in the order of main.c. Each halts, with the cause, if it must. */
#ifndef LOADER_LOADER_H
#define LOADER_LOADER_H

#include "lib/machine/machine.h"
#include "monitor/hart.h"

#define SEED_SIZE      32
#define POOL_ALIGNMENT 0x200000UL

/* The host's tree grows in place, as it would under OpenSBI. */
#define TREE_GROWTH 0x1000

/* Nothing says how large the next stage is. Debian's kernel takes about half of this. */
#define NEXT_STAGE_ROOM (64UL << 20)

struct device_secrets {
    uint8_t identity[SEED_SIZE];
    uint8_t sealing[SEED_SIZE];
};

extern struct image_header image_start;
extern const struct settings image_settings;

/* entry.S calls these: the first on one hart, the second on every hart with supervisor mode. */
struct boot_info;
uintptr_t loader_main(uint64_t hart_id, void *tree, const struct boot_info *info);
_Noreturn void loader_start_hart(struct hart *hart);

void log_open(const struct machine *machine);
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
#define log_warning(...) log_line("warning: " __VA_ARGS__)
#define log_halt         machine_refuse
_Noreturn void log_trap(void);

/* Returns only on a machine that has no syscon-reboot. */
void reset_machine(const void *tree);
/* Once, if the last reset left a PMP entry locked. */
void reset_if_locks_are_stale(const void *tree);

/* Finds this hart's features, and refuses a hart that cannot confine firmware. */
struct features hart_check(void);
/* What follows, for all harts, from the features of the first. */
void hart_choose_settings(const struct machine *machine);

/* Leaves no byte in the tree that the stage before did not mean to put there. */
void trees_trim(void *tree);

/* Reads and wipes it. */
void handover_take(struct device_secrets *device, const void *tree);

/* Wipes the enclaves that a reset left behind, and all of the window after the image. */
void leftovers_wipe(const void *tree);

/* The pool and `extra` bytes after it. The default size shrinks to what fits, perhaps nothing. */
struct range pool_place(const struct machine *machine, uint64_t extra);

/* Keeps all devices from the window, the pool and what is hidden. */
void iommu_guard(const struct machine *machine, struct range pool);

/* Fixes where the APLICs send their messages. */
void aia_lock_messages(const struct machine *machine);

/* Scans each compartment, and gives it its view and its port page. */
void compartments_install(const struct machine *machine);

/* Measures the monitor and makes its keys, from a handover or else from root_of_trust_seed. */
void keys_derive(struct device_secrets *given);

/* The hook for a hardware root of trust; docs/porting.md says what it must do. */
void root_of_trust_seed(uint8_t seed[32], const uint8_t measurement[SHA3_SIZE]);

/* Seeds the monitor's randomness, once it has its keys. */
void entropy_gather(void *tree);

/* Copies the tree for the firmware, then edits the original for the host. */
void trees_prepare(void *tree, const struct machine *machine, struct range pool);

void hart_configure(struct hart *hart);
void aia_open_interrupt_file(void);

#endif
