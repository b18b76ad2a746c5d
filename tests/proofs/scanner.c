/* SPDX-License-Identifier: BSD-2-Clause */
/* Theorem 1: what the scanner accepts. */
#include "lib/crossing.h"
#include "lib/formats/image.h"
#include "lib/scan.h"
#include "tests/proofs/proof.h"

#define CODE_BYTES 16

/* The privileged specification's table of the numbers that are left to vendors. */
static bool is_custom(unsigned csr)
{
    static const uint16_t blocks[] = {0x5C0, 0x6C0, 0x7C0, 0x800, 0x840, 0x880, 0x8C0,
                                      0x9C0, 0xAC0, 0xBC0, 0xCC0, 0xDC0, 0xEC0, 0xFC0};
    bool found = false;

    for (size_t i = 0; i < sizeof(blocks) / sizeof(*blocks); i++)
        found |= (csr & ~0x3FU) == blocks[i];
    return found;
}

/* The float and vector units' own, the four that a trap writes, the counters', and mtopei. */
static bool is_plain_data(unsigned csr)
{
    return (csr >= 0x001 && csr <= 0x00F) || (csr >= 0x320 && csr <= 0x343) ||
           (csr >= 0xB00 && csr <= 0xB1F) || csr == 0x35C;
}

/*
 * Whether an instruction surely leaves PMP, mseccfg, mtvec, mstatus and the mode alone, but for a
 * trap. It names what is harmless, so that aliases such as sstatus, and returns from any kind of
 * trap, count against it.
 */
static bool is_harmless(uint32_t word)
{
    unsigned function = word >> 12 & 7;
    unsigned csr = word >> 20;
    unsigned fence = word >> 25;

    if ((word & 0x7F) == 0x0F)
        return function != 2 || csr != 0 || (word >> 7 & 31) != 0; /* all but cbo.inval */
    if ((word & 0x7F) != 0x73)
        return true;
    if (function == 0)
        return word == 0x00000073 || word == 0x00100073 || word == 0x10500073 || /* to wfi */
               ((fence == 0x09 || fence == 0x11 || fence == 0x31) && (word >> 7 & 31) == 0);
    if (function == 4)
        return false; /* a guest's loads and stores */
    if (function != 1 && function != 5 && (word >> 15 & 31) == 0)
        return true; /* it only reads */
    return is_plain_data(csr) || is_custom(csr);
}

THEOREM(accepted_words_are_harmless)
{
    uint32_t word = any_word();
    struct csr_range allowed[CSR_RANGES_MAX];

    make_any(allowed);

    bool is_listed = !scan_instruction(word, any_bool() ? SCAN_FIRMWARE : SCAN_MODULE);
    bool is_allowed = scan_is_allowed_vendor_access(word, allowed);

    prove(!(is_listed || is_allowed) || is_harmless(word));
    can_happen(is_listed && (word & 0x7F) == 0x73);
    can_happen(is_allowed && !is_listed);
    can_happen(!is_harmless(word));
}

/* A fetch beyond the code faults or finds the SPEntry, and neither gives cbo.inval. */
static uint32_t word_at(const uint8_t *code, size_t at, size_t end)
{
    return code[at] | code[at + 1] << 8 |
           (at + 2 < end ? code[at + 2] | code[at + 3] << 8 : 0x5073) * 0x10000U;
}

/* It stops at or before each offset with a harmful word, and tells truly what it stopped at. */
THEOREM(no_offset_is_passed_over)
{
    uint8_t code[CODE_BYTES];
    struct finding finding;
    size_t end = any_word();
    size_t at = any_word();

    make_any(code);
    assume((end | at) % 2 == 0 && at < end && end <= CODE_BYTES);

    bool has_found = scan_next(&finding, code, 0, end, any_bool() ? SCAN_FIRMWARE : SCAN_MODULE);
    uint32_t word = word_at(code, at, end);

    prove(is_harmless(word) || (has_found && finding.offset <= at));
    prove(!has_found || (finding.offset % 2 == 0 && finding.offset < end));
    if (has_found && finding.offset == at)
        prove(finding.instruction == (at + 2 < end ? word : (uint16_t)word));
    can_happen(!has_found && at == CODE_BYTES - 6 && (word & 0x7F) == 0x73);
}

/* Any offset of a compartment, and a harmful word there. */
static size_t harmful_at;
static uint32_t harmful_word;

/* What the theorem above says of scan_next, for code of any length. */
bool scan_next_as_proved(struct finding *finding, const uint8_t *code, size_t from, size_t end,
                         enum scan_subject subject);
bool scan_next_as_proved(struct finding *finding, const uint8_t *code, size_t from, size_t end,
                         enum scan_subject subject)
{
    bool lies_ahead = harmful_at >= from && harmful_at < end;

    (void)code, (void)subject;
    prove((from | end) % 2 == 0);
    if (!lies_ahead && any_bool())
        return false;
    *finding = (struct finding){.offset = any_word(), .instruction = any_word()};
    assume(finding->offset % 2 == 0 && finding->offset >= from && finding->offset < end);
    assume(!lies_ahead || finding->offset <= harmful_at);
    if (finding->offset == harmful_at)
        finding->instruction = harmful_at + 2 < end ? harmful_word : (uint16_t)harmful_word;
    return true;
}

THEOREM(no_part_of_a_compartment_is_passed_over)
{
    static struct {
        struct image_header header;
        uint8_t rest[PAGE_SIZE - sizeof(struct image_header)];
        struct settings settings;
        uint32_t spentry;
        uint8_t port_page[PAGE_SIZE];
        uint32_t landing;
    } image;
    const uint32_t port = 2 * PAGE_SIZE + 4;
    const struct image_place place = {any_word(), port, any_word(), 0};
    struct finding finding;

    make_any(image);
    harmful_at = any_word();
    harmful_word = any_word();
    assume(!is_harmless(harmful_word) && (harmful_at | place.start | place.data) % 2 == 0);
    image.header.places[FIRMWARE_COMPARTMENT] = image.header.places[1] = place;
    if (any_bool() ? image_scan_next(&finding, &image, FIRMWARE_COMPARTMENT, 0)
                   : image_scan_next(&finding, &image, 1, 0))
        return;
    prove(harmful_at < place.start || harmful_at >= port - 4);
    prove(harmful_at < port + CROSSING_LANDING || harmful_at >= place.data);
    prove(image.spentry == SPENTRY_INSTRUCTION && image.landing == LANDING_INSTRUCTION);
    /* Its second half starts an instruction too. */
    prove(is_harmless(image.spentry >> 16 | (uint32_t)any_word() << 16));
    can_happen(place.start == 0 && place.data == MONITOR_DATA_OFFSET);
}
