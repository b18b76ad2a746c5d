/* SPDX-License-Identifier: BSD-2-Clause */
#include "lib/crossing.h"
#include "lib/scan.h"
#include "loader/loader.h"

/* In monitor/crossing.S. */
extern const uint8_t port_template[], port_constants[], port_gate[];
void crossing_return(void);

static void scan(unsigned index, const char *kind)
{
    const struct image_place *place = &image_start.places[index];
    struct finding finding;

    if (image_scan_next(&finding, &image_start, index, 0))
        log_halt("compartment %lu (%s) is refused: 0x%lx at offset 0x%lx of the image %s",
                 (uint64_t)index, kind, (uint64_t)finding.instruction, finding.offset,
                 finding.reason);
    log_line("compartment %lu (%s): scanned %lu bytes, no findings", (uint64_t)index, kind,
             (uint64_t)place->data - place->start - PAGE_SIZE);
}

static void write_port(uint8_t *page)
{
    uint64_t constants[] = {platform.trap_vector, platform.monitor_config,
                            (uint64_t)crossing_return};

    memset(page, 0, PAGE_SIZE);
    memcpy(page, port_template, port_constants - port_template);
    memcpy(page + CROSSING_GATE, port_gate, PAGE_SIZE - CROSSING_GATE);
    memcpy(page + (port_constants - port_template), constants, sizeof(constants));
}

static void describe(const struct machine *machine, unsigned index)
{
    const struct image_place *place = &image_start.places[index];
    const struct range *grants = machine_grants(machine, &image_start.config, index);
    uint64_t window = platform.basis.window;

    log_line("  code 0x%lx-0x%lx, sally port 0x%lx, data to 0x%lx", window + place->start,
             window + place->data, window + place->port, window + place->end);
    for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++)
        if (grants[i].size != 0)
            log_line("  device 0x%lx-0x%lx", grants[i].base, range_end(grants[i]));
}

void compartments_install(const struct machine *machine)
{
    struct view monitor;

    if (image_settings.allowed_csrs[0].last != 0)
        log_warning("the firmware has vendor CSRs, and is only as confined as they leave it");
    view_for_monitor(&monitor, &platform.basis);
    platform.monitor_config = monitor.config.registers[0];
    platform.compartment_count = image_start.config.compartment_count;
    for (unsigned i = 0; i < platform.compartment_count; i++) {
        struct compartment *compartment = &platform.compartments[i];

        scan(i, i == FIRMWARE_COMPARTMENT ? "firmware" : "module");
        machine_compartment_view(&compartment->view, machine, &platform.basis, &image_start, i);
        compartment->port = platform.basis.window + image_start.places[i].port;
        memcpy(compartment->extensions, image_start.config.rights[i].extensions,
               sizeof(compartment->extensions));
        write_port((uint8_t *)compartment->port);
        describe(machine, i);
    }
}
