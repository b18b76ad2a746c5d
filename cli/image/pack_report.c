/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/pack_report.h"

#include "cli/image/outline.h"
#include "cli/image/pack_csrs.h"

static const char *const rewrite_names[REWRITE_KINDS][2] = {
    [REWRITE_MTVEC] = {"mtvec", "now a variable of the shim"},
    [REWRITE_VIRTUAL] = {"mstatus, mscratch, mie, mip", "now variables of the shim"},
    [REWRITE_PMP] = {"PMP, mseccfg", "read as zero, writes ignored"},
    [REWRITE_CONFIGURATION] = {"delegation, configuration", "writes ignored"},
    [REWRITE_CALLER] = {"the caller's CSRs", "read as zero, writes ignored"},
    [REWRITE_ABSENT] = {"triggers, vendor CSRs, others", "now illegal, as on a hart without them"},
    [REWRITE_MRET] = {"mret", "now a jump to the shim"},
    [REWRITE_WFI] = {"wfi", "reports a crash if a trap is unhandled"},
    [REWRITE_ACCIDENT] = {"system opcodes at odd offsets", "re-encoded in stubs"},
};

static void report_compartment(const char *path, const struct adaptation *result, bool is_firmware)
{
    outline_open(NULL, OUTLINE_RECORD);
    outline_text("file", "%s", path);
    outline_text("offset", "0x%x", result->base);
    if (result->spare != 0)
        outline_number("bytes_for_stacks_and_heap", result->spare);
    outline_open("rewrote", OUTLINE_LIST);
    for (size_t kind = 0; kind < REWRITE_KINDS; kind++) {
        if (result->counts[kind] == 0)
            continue;
        outline_open(NULL, OUTLINE_ROW);
        outline_number("count", result->counts[kind]);
        outline_text("instructions", "%-30s", rewrite_names[kind][0]);
        outline_text("effect", "%s", rewrite_names[kind][1]);
        outline_close();
    }
    outline_close();
    if (is_firmware)
        pack_csrs_report(result);
    outline_close();
}

void pack_report(const struct pack_request *request, const struct image_header *header,
                 const struct adaptation *results, unsigned least_entries)
{
    uint8_t measurement[SHA3_SIZE];

    image_measure(measurement, header);
    outline_begin(request->json);
    outline_open("compartments", OUTLINE_LIST);
    for (unsigned i = 0; i < header->config.compartment_count; i++)
        report_compartment(request->paths[i], &results[i], i == FIRMWARE_COMPARTMENT);
    outline_close();
    outline_text("image", "%s", request->output);
    outline_number("size", header->size);
    if (least_entries != 0)
        outline_number("least_pmp_entries", least_entries);
    outline_text("device_key", "%s",
                 header->config.flags & IMAGE_HANDOVER ? "handed over at boot"
                 : request->device_key                 ? "embedded"
                                                       : "the public development key");
    outline_hex("monitor_measurement", measurement, sizeof(measurement));
    outline_close();
}
