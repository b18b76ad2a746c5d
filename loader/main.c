/* SPDX-License-Identifier: BSD-2-Clause */
/* The order of the boot. No compartment runs until every hart has come through here. */
#include "loader/loader.h"
#include "loader/probe.h"

#define BOOT_INFO_MAGIC 0x4942534F
#define MODE_SUPERVISOR 1

#define PATIENCE_SECONDS 10

/* For a machine with no clock to go by, which counts turns of the loop instead. */
#define TURNS_A_SECOND 10000000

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

static void await_cores(const void *tree)
{
    const volatile uint64_t *clock = (uint64_t *)machine.harts[0].clock;
    uint64_t rate = tree_number(tree, fdt_path_offset(tree, "/cpus"), "timebase-frequency", 0);
    bool has_time = probe_csr(time);
    bool has_clock = rate != 0 && (has_time || clock);
    uint64_t start = 0;

    for (uint64_t turns = 0; atomic_load(&loader_arrivals) < machine.core_count; turns++) {
        uint64_t now = !has_clock ? turns : has_time ? csr_read(time) : *clock;

        start = turns == 0 ? now : start;
        if (now - start > PATIENCE_SECONDS * (has_clock ? rate : TURNS_A_SECOND))
            log_halt("only %lu of the %lu harts in the device tree have started",
                     (uint64_t)atomic_load(&loader_arrivals), (uint64_t)machine.core_count);
    }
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
    memset(window + code_end, 0, LOADER_END - code_end);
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

/* No rule can end at PMP's own limit, so the page below that cannot be protected either. */
static void drop_ram_beyond_pmp(void)
{
    uint64_t limit = (platform.basis.address_max << 2) / PAGE_SIZE * PAGE_SIZE;

    for (struct range *ram = platform.ram; ram < &platform.ram[RAM_RANGES_MAX]; ram++)
        if (range_end(*ram) > limit)
            ram->size = ram->base < limit ? limit - ram->base : 0;
}

static void describe_platform(void)
{
    platform.forward_all = image_start.config.flags & IMAGE_FORWARD_ALL;
    platform.basis.unprotected = image_start.config.flags & IMAGE_UNPROTECTED;
    /* Its root lies where no enclave can read. */
    platform.no_guests = HGATP_SV39 | platform.basis.window / PAGE_SIZE;
    platform.has = hart_check();
    platform.basis.entry_count = platform.has.pmp_entries;
    platform.basis.address_max = platform.has.pmp_address_max;
    hart_choose_settings(&machine);
    platform.enclave_bounds = (struct range){0, PHYSICAL_LIMIT};
    memcpy(platform.basis.hidden, machine.hidden, sizeof(machine.hidden));
    if (platform.basis.unprotected)
        log_warning("this image is unprotected: the firmware can read the monitor and enclaves");
}

/* Places the pool, and keeps from it and from the window whatever could write memory. */
static struct range divide_memory(bool guard_dma)
{
    uint64_t tables_size = guard_dma ? POOL_ALIGNMENT : 0;
    struct range pool = pool_place(&machine, tables_size);
    struct host_view view;

    pool.size -= tables_size;
    platform.basis.hidden[HIDDEN_DMA_TABLES] = (struct range){range_end(pool), tables_size};
    machine_host_view(&view, &platform.basis, pool);
    if (guard_dma)
        iommu_guard(&machine, pool);
    aia_lock_messages(&machine);
    return pool;
}

/* The image is in its place, and every hart waits. */
static void install(uint64_t hart_id, void *tree, bool guard_dma)
{
    struct device_secrets device;

    describe_platform();
    trees_trim(tree);
    if (image_start.config.flags & IMAGE_HANDOVER)
        handover_take(&device, tree);
    leftovers_wipe(tree);
    log_line("monitor at 0x%lx, loaded by hart %lu of %lu", platform.basis.window, hart_id,
             (uint64_t)machine.core_count);
    describe_harts();
    drop_ram_beyond_pmp();

    struct range pool = divide_memory(guard_dma);

    compartments_install(&machine);
    sha3_uses_zbb = platform.has.zbb;
    keys_derive(&device);
    entropy_gather(tree);
    trees_prepare(tree, &machine, pool);
}

uintptr_t loader_main(uint64_t hart_id, void *tree, const struct boot_info *info)
{
    /* Without a tree there is no console on which to say so. */
    if (fdt_check_header(tree) != 0 || fdt_check_full(tree, fdt_totalsize(tree)) != 0)
        hart_park();
    machine.tree = tree;
    machine.settings = &image_settings;
    log_open(&machine);

    const char *problem = image_check(&image_start, MONITOR_DATA_OFFSET);
    bool guard_dma = image_start.config.flags & IMAGE_GUARD_DMA;

    if (problem)
        log_halt("the image is refused: %s", problem);
    platform.basis.window = (uint64_t)&image_start / WINDOW_SIZE * WINDOW_SIZE;
    read_boot_info(moved_info.magic ? &moved_info : info);
    machine_read(&machine, guard_dma);
    check_memory(tree);
    await_cores(tree);
    reset_if_locks_are_stale(tree);
    if (platform.basis.window != (uint64_t)&image_start)
        return move_image(info);
    install(hart_id, tree, guard_dma);
    return (uintptr_t)loader_find_hart;
}

void loader_start_hart(struct hart *hart)
{
    struct features has = hart_check();

    if (memcmp(&platform.has, &has, sizeof(has)) != 0)
        log_halt("hart %lu has other features than the hart that booted", hart->id);
    if (!has.time && !hart->clock)
        log_halt("hart %lu has neither a time CSR nor a timer in the device tree", hart->id);
    hart_configure(hart);
    monitor_start(hart);
}
