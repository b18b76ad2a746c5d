/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/image/pack_csrs.h"

#include <stdlib.h>
#include <string.h>

#include "cli/image/outline.h"
#include "lib/scan.h"

#define CSR_PMP_FIRST 0x3A0
#define CSR_PMP_LAST  0x3EF

static struct csr_range parse_range(const char *option, const char *text)
{
    char *start = cli_format("%.*s", (int)strcspn(text, "-"), text);
    const char *dash = strchr(text, '-');
    struct csr_range range = {cli_parse_number(option, start, 0, CSR_COUNT - 1), 0};

    range.last = dash ? cli_parse_number(option, dash + 1, 0, CSR_COUNT - 1) : range.first;
    if (range.last < range.first)
        cli_refuse("%s: the range %s runs backwards; write it like 0x7c9-0x7cb", option, text);
    free(start);
    return range;
}

static void add_all(struct csr_set *set, const char *option, const char *text)
{
    char *copy = cli_format("%s", text);

    for (char *rest = copy, *item; (item = strsep(&rest, ","));) {
        struct csr_range range = parse_range(option, item);

        for (unsigned csr = range.first; csr <= range.last; csr++)
            set->has[csr] = true;
    }
    free(copy);
}

void pack_csrs_shadow(struct csr_options *options, const char *text)
{
    add_all(&options->shadowed, "--shadow-csr", text);
    /* From any other CSR the firmware learns something that must be true. */
    for (unsigned csr = 0; csr < CSR_COUNT; csr++)
        if (options->shadowed.has[csr] && !scan_is_vendor_csr(csr) &&
            (csr < CSR_PMP_FIRST || csr > CSR_PMP_LAST))
            cli_refuse("--shadow-csr %s takes in 0x%x, which is neither a vendor's CSR nor PMP's; "
                       "leave that out",
                       text, csr);
}

void pack_csrs_allow(struct csr_options *options, const char *text)
{
    add_all(&options->allowed, "--allow-csr", text);
    for (unsigned csr = 0; csr < CSR_COUNT; csr++)
        if (options->allowed.has[csr] && !scan_is_vendor_csr(csr))
            cli_refuse("--allow-csr %s takes in 0x%x, which is no vendor's CSR; give one such as "
                       "0x7c0-0x7ff or 0xbc0-0xbff",
                       text, csr);
}

void pack_csrs_settle(struct settings *settings, const struct csr_options *options)
{
    const bool *allowed = options->allowed.has;
    size_t count = 0;

    for (unsigned csr = 1; csr < CSR_COUNT; csr++) {
        if (!allowed[csr])
            continue;
        if (options->shadowed.has[csr])
            cli_refuse("CSR 0x%x is both shadowed and allowed; choose one", csr);
        if (!allowed[csr - 1] && count == CSR_RANGES_MAX)
            cli_refuse("--allow-csr: an image holds %d ranges; join some", CSR_RANGES_MAX);
        if (!allowed[csr - 1])
            settings->allowed_csrs[count++].first = csr;
        settings->allowed_csrs[count - 1].last = csr;
    }
}

static void warn_of_unused(const struct csr_set *set, const char *option,
                           const struct adaptation *firmware)
{
    for (unsigned first = 0, end; first < CSR_COUNT; first = end + 1) {
        bool is_used = false;

        for (end = first; end < CSR_COUNT && set->has[end]; end++)
            is_used |= firmware->csr_fates[end] != CSR_UNUSED;
        if (end == first + 1 && !is_used)
            cli_warn("warning: %s 0x%x: the firmware never uses that CSR", option, first);
        else if (end > first && !is_used)
            cli_warn("warning: %s 0x%x-0x%x: the firmware uses none of those CSRs", option, first,
                     end - 1);
    }
}

void pack_csrs_warn(const struct csr_options *options, const struct adaptation *firmware)
{
    warn_of_unused(&options->shadowed, "--shadow-csr", firmware);
    warn_of_unused(&options->allowed, "--allow-csr", firmware);
    if (memchr(options->allowed.has, true, CSR_COUNT))
        cli_warn(
            "warning: with --allow-csr the firmware gets real registers, and nothing can check "
            "that they leave isolation whole; --shadow-csr needs no trust");
}

static enum csr_fate listed_fate(const struct adaptation *result, unsigned csr)
{
    return scan_is_vendor_csr(csr) ? result->csr_fates[csr] : CSR_UNUSED;
}

void pack_csrs_report(const struct adaptation *result)
{
    static const char *const effects[] = {
        [CSR_KEPT] = "allowed",
        [CSR_SHADOWED] = "shadowed",
        [CSR_ABSENT] = "illegal",
        [CSR_REWRITTEN] = "read as zero",
    };

    outline_open("vendor_csrs", OUTLINE_LIST);
    for (unsigned first = 0, end; first < CSR_COUNT; first = end) {
        enum csr_fate fate = listed_fate(result, first);

        for (end = first + 1; end < CSR_COUNT && listed_fate(result, end) == fate;)
            end++;
        if (fate == CSR_UNUSED)
            continue;
        outline_open(NULL, OUTLINE_ROW);
        if (end == first + 1)
            outline_text("numbers", "0x%x      ", first);
        else
            outline_text("numbers", "0x%x-0x%x", first, end - 1);
        outline_text("effect", "%s", effects[fate]);
        outline_close();
    }
    outline_close();
}
