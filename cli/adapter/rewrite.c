/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/adapter/rewrite.h"

#include <string.h>

#include "cli/adapter/encoding.h"
#include "shim/shim.h"

#define UNROLLED_MAX 8

#define READS_ZERO   UINT16_MAX
#define READS_ITSELF (UINT16_MAX - 1)

/* The first rule that fits holds. A CSR with no rule stays if the scanner allows it, or is absent.
 */
static const struct csr_rule {
    uint16_t first;
    uint16_t last;
    enum rewrite kind;
    uint16_t slot;
} csr_rules[] = {
    {0x305, 0x305, REWRITE_MTVEC, VIRTUAL_MTVEC},
    {0x300, 0x300, REWRITE_VIRTUAL, VIRTUAL_MSTATUS},
    {0x304, 0x304, REWRITE_VIRTUAL, VIRTUAL_MIE},
    {0x340, 0x340, REWRITE_VIRTUAL, VIRTUAL_MSCRATCH},
    {0x344, 0x344, REWRITE_VIRTUAL, VIRTUAL_MIP},
    /* PMP and mseccfg, as on a hart with no entries. */
    {0x3A0, 0x3EF, REWRITE_PMP, READS_ZERO},
    {0x747, 0x747, REWRITE_PMP, READS_ZERO},
    /* misa, medeleg, mideleg; mcounteren; menvcfg. */
    {0x301, 0x303, REWRITE_CONFIGURATION, READS_ITSELF},
    {0x306, 0x306, REWRITE_CONFIGURATION, READS_ITSELF},
    {0x30A, 0x30A, REWRITE_CONFIGURATION, READS_ITSELF},
    /* mvien, mvip, mstateen; miselect, mireg. */
    {0x308, 0x30F, REWRITE_CONFIGURATION, READS_ZERO},
    {0x350, 0x351, REWRITE_CONFIGURATION, READS_ZERO},
    /* stimecmp: firmware that finds none uses the timer that it was granted. */
    {0x14D, 0x14D, REWRITE_ABSENT, 0},
    /* Supervisor and guest; mtinst, mtval2; hypervisor. */
    {0x100, 0x2FF, REWRITE_CALLER, READS_ZERO},
    {0x34A, 0x34B, REWRITE_CALLER, READS_ZERO},
    {0x600, 0x6FF, REWRITE_CALLER, READS_ZERO},
};

static const struct csr_rule *find_rule(uint32_t word, enum scan_subject subject)
{
    if (subject != SCAN_FIRMWARE || !is_csr_access(word))
        return NULL;
    for (const struct csr_rule *rule = csr_rules; rule < csr_rules + COUNT_OF(csr_rules); rule++)
        if (CSR(word) >= rule->first && CSR(word) <= rule->last)
            return rule->slot == READS_ITSELF && !scan_instruction(word, subject) ? NULL : rule;
    return NULL;
}

/* Gives REWRITE_KINDS for an instruction that stays. */
static enum rewrite classify(uint32_t word, enum scan_subject subject,
                             const struct csr_set *allowed)
{
    const struct csr_rule *rule = find_rule(word, subject);
    enum rewrite if_kept = hides_system_opcode(word) ? REWRITE_ACCIDENT : REWRITE_KINDS;

    if (is_csr_access(word) && allowed->has[CSR(word)])
        return if_kept;
    if (rule)
        return rule->kind;
    if (subject == SCAN_FIRMWARE && word == INSTRUCTION_MRET)
        return REWRITE_MRET;
    if (subject == SCAN_FIRMWARE && word == INSTRUCTION_WFI)
        return REWRITE_WFI;
    return scan_instruction(word, subject) ? REWRITE_ABSENT : if_kept;
}

/* Whether the wfi at this offset is in a loop of nothing else. Compilers unroll such loops. */
static bool is_hang(const struct program *program, uint32_t at)
{
    uint32_t first = at;
    int32_t distance = 0;

    for (unsigned i = 0; i < UNROLLED_MAX && program_holds(program, first - 4, INSTRUCTION_WFI);
         i++)
        first -= 4;
    for (unsigned i = 0; i < UNROLLED_MAX && program_holds(program, at, INSTRUCTION_WFI); i++)
        at += 4;
    if (program_content(program, at) != CONTENT_INSTRUCTION)
        return false;

    uint32_t word = program_instruction(program, at);

    return is_plain_jump(word) && direct_target(&distance, word) && distance <= 0 &&
           (int64_t)at + distance >= first;
}

static bool apply(struct stubs *stubs, const struct program *program, uint32_t at, uint32_t site,
                  enum rewrite kind)
{
    uint32_t word = program_instruction(program, at);
    const struct csr_rule *rule = find_rule(word, SCAN_FIRMWARE);
    uint32_t replacement;

    switch (kind) {
    case REWRITE_MRET:
        return stub_for_mret(stubs, site);
    case REWRITE_WFI:
        return is_hang(program, at) ? stub_for_hang(stubs, site) : stub_for_wfi(stubs, site);
    case REWRITE_ACCIDENT:
        return stub_for_accident(stubs, site, word);
    case REWRITE_MTVEC:
    case REWRITE_VIRTUAL:
        return stub_for_csr(stubs, site, word, rule->slot);
    case REWRITE_ABSENT:
        return stub_for_absent(stubs, site, word);
    default:
        replacement = rule->slot == READS_ITSELF ? encode_csrr(RD(word), CSR(word))
                                                 : encode_addi(RD(word), ZERO, 0);
    }
    memcpy(stubs->image + site, &replacement, sizeof(replacement));
    return true;
}

/* Each CSR gets the next slot when it is first met. */
struct shadows {
    uint16_t slots[CSR_COUNT];
    unsigned count;
};

static bool shadow(struct adaptation *result, struct stubs *stubs, struct shadows *shadows,
                   uint32_t site, uint32_t word)
{
    uint16_t *slot = &shadows->slots[CSR(word)];

    if (*slot == 0 && shadows->count == SHIM_SHADOWS_MAX)
        return adapter_fail(result,
                            "uses more than %d shadowed CSRs, and 0x%x is one too many; "
                            "shadow fewer",
                            SHIM_SHADOWS_MAX, CSR(word));
    if (*slot == 0)
        *slot = SHIM_SHADOWS + shadows->count++ * sizeof(uint64_t);
    result->csr_fates[CSR(word)] = CSR_SHADOWED;
    return stub_for_csr(stubs, site, word, *slot) ||
           adapter_fail(result, "has an access to CSR 0x%x that no stub can stand in for",
                        CSR(word));
}

static enum csr_fate fate_of(enum rewrite kind)
{
    if (kind == REWRITE_KINDS || kind == REWRITE_ACCIDENT)
        return CSR_KEPT;
    return kind == REWRITE_ABSENT ? CSR_ABSENT : CSR_REWRITTEN;
}

bool rewrite_program(struct adaptation *result, struct stubs *stubs, const struct program *program,
                     enum scan_subject subject)
{
    struct shadows shadows = {0};

    memset(result->counts, 0, sizeof(result->counts));
    for (uint32_t at = program->code_start; at < program->code_end; at += 2) {
        if (program_content(program, at) != CONTENT_INSTRUCTION)
            continue;

        uint32_t word = program_instruction(program, at);
        enum rewrite kind = classify(word, subject, &program->csrs.allowed);

        if (is_csr_access(word) && program->csrs.shadowed.has[CSR(word)]) {
            if (!shadow(result, stubs, &shadows, result->base + at, word))
                return false;
            continue;
        }
        if (is_csr_access(word))
            result->csr_fates[CSR(word)] = fate_of(kind);
        if (kind == REWRITE_KINDS)
            continue;
        if (kind == REWRITE_ABSENT && subject == SCAN_MODULE)
            return adapter_fail(result, "cannot be a module: 0x%08x at 0x%lx %s", word,
                                program->origin + at, scan_instruction(word, subject));
        if (!apply(stubs, program, at, result->base + at, kind))
            return adapter_fail(result,
                                "has an instruction that no stub can stand in for: 0x%08x "
                                "at 0x%lx; compile it with -ffixed-t1 -ffixed-t2",
                                word, program->origin + at);
        result->counts[kind]++;
    }
    return true;
}
