/* SPDX-License-Identifier: BSD-2-Clause */
/* The order of the boot. No compartment runs until every hart has come through here. */
#include "lib/machine/tree.h"
#include "loader/loader.h"
#include "loader/probe.h"
#include "monitor/start.h"

#define BOOT_INFO_MAGIC 0x4942534F
#define MODE_SUPERVISOR 1

/* Some seconds. There may be no clock yet. */
#define PATIENCE (1UL << 32)

/* What the fw_dynamic protocol passes in a2. */
struct boot_info {
    uint64_t magic;
    uint64_t version;
    uint64_t next_stage;
    uint64_t next_mode;
    uint64_t options;
};

extern _Atomic unsigned loader_arrivals;
void loader_find_hart(void);

static struct machine machine;

/* Of an image that has moved: the old place may lie under the new one's feet. */
static struct boot_info moved_info;

static void read_boot_info(const struct boot_info *info)
{
    if (info->magic != BOOT_INFO_MAGIC)
        log_halt("the previous stage does not follow the fw_dynamic protocol");
    if (info->next_mode != MODE_SUPERVISOR)
        log_halt("the next stage must run in supervisor mode");
    if (info->next_stage - platform.basis.window < WINDOW_SIZE)
        log_halt("the next stage, at 0x%lx, lies in the monitor's 2 MiB", info->next_stage);
    platform.next_stage = info->next_stage;
    platform.boot_options = info->options;
}

static void await_cores(void)
{
    for (uint64_t waited = 0; atomic_load(&loader_arrivals) < machine.core_count; waited++)
        if (waited == PATIENCE)
            log_halt("only %lu of the %lu harts in the device tree have started",
                     (uint64_t)atomic_load(&loader_arrivals), (uint64_t)machine.core_count);
}

/* U-Boot SPL runs at the window's start and loads the image behind itself. */
static uintptr_t move_image(const struct boot_info *info)
{
    uint8_t *window = (uint8_t *)platform.basis.window;
    uint64_t offset = (uint8_t *)&image_start - window;
    uint32_t code_end = image_start.config.code_end;

    if (offset < image_start.size || offset + image_start.size > ENCLAVE_TABLE_OFFSET)
        log_halt("the image cannot move down from 0x%lx; load it at a multiple of 2 MiB",
                 (uint64_t)&image_start);

    struct boot_info kept = *info;

    memcpy(window, &image_start, image_start.size);
    memset(window + code_end, 0, MONITOR_CODE_SIZE - code_end);
    *(struct boot_info *)((uint8_t *)&moved_info - offset) = kept;
    return (uintptr_t)window;
}

static void describe_harts(void)
{
    platform.hart_count = machine.hart_count;
    for (unsigned i = 0; i < HARTS_MAX; i++) {
        const struct machine_hart *found = &machine.harts[i];
        struct hart *hart = hart_at(i);

        hart->id = i < machine.hart_count ? found->id : UINT64_MAX;
        hart->index = i;
        hart->clock = (uint64_t *)found->clock;
        if (!platform.forward_all) {
            hart->doorbell = (uint32_t *)found->doorbell;
            hart->deadline = (uint64_t *)found->deadline;
        }
    }
}

static void describe_platform(void)
{
    platform.forward_all = image_start.config.flags & IMAGE_FORWARD_ALL;
    platform.basis.unprotected = image_start.config.flags & IMAGE_UNPROTECTED;
    memcpy(platform.basis.machine_devices, machine.machine_devices,
           sizeof(machine.machine_devices));
    describe_harts();
    if (platform.basis.unprotected)
        log_warning("this image is unprotected: the firmware can read the monitor and enclaves");
}

static void check_memory(const void *tree)
{
    struct range window = {platform.basis.window, WINDOW_SIZE};
    bool in_ram = false;

    memcpy(platform.ram, machine.ram, sizeof(machine.ram));
    for (size_t i = 0; i < RAM_RANGES_MAX; i++)
        in_ram |= range_contains(machine.ram[i], window);
    if (!in_ram)
        log_halt("the monitor's 2 MiB at 0x%lx are not all RAM", window.base);
    if (!platform_is_host_ram(tree_pages((struct range){(uint64_t)tree, fdt_totalsize(tree)})))
        log_halt("the device tree, at 0x%lx, is not in the host's RAM", (uint64_t)tree);
}

uintptr_t loader_main(uint64_t hart_id, void *tree, const struct boot_info *info)
{
    /* Without a tree there is no console on which to say so. */
    if (fdt_check_header(tree) != 0 || fdt_check_full(tree, fdt_totalsize(tree)) != 0)
        hart_park();
    log_open(tree);

    const char *problem = image_check(&image_start, MONITOR_DATA_OFFSET);

    if (problem)
        log_halt("the image is refused: %s", problem);
    platform.basis.window = (uint64_t)&image_start / WINDOW_SIZE * WINDOW_SIZE;
    read_boot_info(moved_info.magic ? &moved_info : info);
    machine_read(&machine, tree);
    check_memory(tree);
    await_cores();
    stale_locks_clear(tree);
    if (platform.basis.window != (uint64_t)&image_start)
        return move_image(info);

    leftovers_wipe(tree);
    log_line("monitor at 0x%lx, loaded by hart %lu of %lu", platform.basis.window, hart_id,
             (uint64_t)machine.core_count);
    describe_platform();
    compartments_install(&machine);
    sha3_use_zbb(probe_zbb());
    keys_derive();
    entropy_gather(tree);
    aia_lock_messages(tree);
    trees_prepare(tree, &machine);
    return (uintptr_t)loader_find_hart;
}

void loader_start_hart(struct hart *hart)
{
    hart_check(hart);
    hart_configure(hart);
    monitor_start(hart);
}
