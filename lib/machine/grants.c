/* SPDX-License-Identifier: BSD-2-Clause */
/* Which devices each party reaches, and whether PMP can hold that. */
#include "lib/machine/machine.h"

const struct range *machine_grants(const struct machine *machine, const struct image_config *config,
                                   unsigned compartment)
{
    const struct range *grants = config->rights[compartment].grants;

    return compartment == FIRMWARE_COMPARTMENT && grants[0].size == 0 ? machine->default_grants
                                                                      : grants;
}

static void refuse_overlap(struct range grant, const struct range *list, size_t count,
                           const char *what)
{
    for (size_t i = 0; i < count; i++)
        if (range_overlaps(grant, list[i]))
            machine_refuse("the grant 0x%lx:0x%lx overlaps %s at 0x%lx:0x%lx", grant.base,
                           grant.size, what, list[i].base, list[i].size);
}

/* A register that is too narrow would drop the upper bits, and its rule would match elsewhere. */
static void refuse_unreachable(const struct view *view, const struct view_basis *basis,
                               unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        if (view->addresses[i] > basis->address_max)
            machine_refuse("the hart's PMP cannot name the address 0x%lx", view->addresses[i] << 2);
}

void machine_host_view(struct host_view *view, const struct view_basis *basis, struct range pool)
{
    if (!view_for_host(view, basis, pool, NULL, 0))
        machine_refuse("%lu PMP entries cannot hide the pool and the machine-level devices",
                       (uint64_t)basis->entry_count);
    /* The last rule is for everything, however much that is. */
    refuse_unreachable(&view->view, basis, basis->entry_count - 1);
}

void machine_compartment_view(struct view *view, const struct machine *machine,
                              const struct view_basis *basis, const struct image_header *header,
                              unsigned compartment)
{
    const struct range *grants = machine_grants(machine, &header->config, compartment);

    for (size_t i = 0; i < IMAGE_GRANTS_MAX; i++) {
        refuse_overlap(grants[i], &(struct range){basis->window, WINDOW_SIZE}, 1, "the monitor");
        refuse_overlap(grants[i], machine->ram, RAM_RANGES_MAX, "RAM");
        refuse_overlap(grants[i], grants, i, "another grant");
        for (unsigned other = 0; other < compartment; other++)
            refuse_overlap(
                grants[i], machine_grants(machine, &header->config, other), IMAGE_GRANTS_MAX,
                other == FIRMWARE_COMPARTMENT ? "the firmware's grant" : "another module's grant");
        if (compartment != FIRMWARE_COMPARTMENT)
            refuse_overlap(grants[i], basis->hidden, HIDDEN_DMA_TABLES,
                           "a timer or interrupt controller");
        refuse_overlap(grants[i], &basis->hidden[HIDDEN_BUS_MASTERS],
                       HIDDEN_MAX - HIDDEN_BUS_MASTERS, "an IOMMU or a device that may do DMA");
    }
    if (!view_for_compartment(view, basis, &header->places[compartment], grants))
        machine_refuse("the grants from 0x%lx:0x%lx on need more than %lu PMP entries; an aligned "
                       "power of two takes one, any other range two",
                       grants[0].base, grants[0].size,
                       (uint64_t)basis->entry_count - (VIEW_ENTRIES - IMAGE_GRANTS_MAX));
    refuse_unreachable(view, basis, VIEW_ENTRIES);
}
