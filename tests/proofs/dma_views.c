/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Theorem 2, for devices. The table has too many entries to unroll, so this goes by induction: each
 * entry that `fill` writes is right if the calls that it makes fill their pages rightly.
 */
#include "lib/views/view.h"
#include "tests/proofs/one_byte.h"

/*
 * CBMC can replace all calls of a function, but not only its call of itself. So each of the three
 * places where the source says `fill` gets a name of its own: definition, inner call, first call.
 */
#define fill            NUMBERED(__COUNTER__)
#define NUMBERED(n)     NAME_OF_FILL(n)
#define NAME_OF_FILL(n) fill_##n
#define fill_0          fill_entries
#define fill_1          fill_page_below
#define fill_2          fill_root

struct builder;
static void fill_page_below(struct builder *builder, uint64_t *table, uint64_t entries,
                            struct range span);
static void fill_root(struct builder *builder, uint64_t *table, uint64_t entries,
                      struct range span);

#include "lib/views/dma_table.c" /* NOLINT(bugprone-suspicious-include) */

#define HOLES   (HIDDEN_MAX + 2)
#define ENTRIES 2

/* Of an entry in a second-stage table, from the privileged specification. */
#define VALID_BIT  1
#define LEAF_BITS  0xD7 /* and readable, writable, user, accessed and dirty */
#define PAGE_SHIFT 12
#define NUMBER_AT  10

static struct range holes[HOLES];
static struct range spans[ENTRIES];
static uint64_t pages[DMA_TABLE_PAGES(HOLES)][PAGE_ENTRIES];
static uint64_t *first_unused = pages[0];
static struct {
    uint64_t *table;
    struct range span;
} below[ENTRIES];
static unsigned pages_taken;

/* How a hole lies to the span of an entry.
 */
static struct relation {
    bool overlaps;
    bool contains;
    bool ends_inside;
} relations[ENTRIES][HOLES];

static bool is_possible(struct relation hole, bool has_byte, struct range span)
{
    return implies(has(span) & has_byte, hole.overlaps) &
           implies(has(span) & hole.contains, has_byte) &
           implies(hole.overlaps, hole.contains | hole.ends_inside) &
           implies(hole.ends_inside, span.size > PAGE_SIZE);
}

static struct range any_span(unsigned shift)
{
    return (struct range){(any_word() & ((1UL << 41) - 1)) >> shift << shift, 1UL << shift};
}

static bool is_inside(struct range span, uint64_t address)
{
    return (span.base < address) & (address < span.base + span.size);
}

THEOREM(a_hole_lies_so_to_a_span)
{
    struct range hole = any_pages();

    byte = any_word();
    for (unsigned shift = PAGE_SHIFT; shift <= 30; shift += 9) {
        struct range span = any_span(shift);
        struct relation relation = {range_overlaps(span, hole), range_contains(hole, span),
                                    is_inside(span, hole.base) | is_inside(span, range_end(hole))};

        prove(is_possible(relation, has(hole), span));
        can_happen(relation.ends_inside && has(span) && has(hole));
    }
}

/* Below, a hole is only a number, and may lie to each span in any way that is possible. */
static struct relation relation_of(struct range hole, struct range span)
{
    size_t entry = span.base != spans[0].base;

    prove(span.base == spans[entry].base && span.size == spans[entry].size);
    return relations[entry][hole.base];
}

bool overlaps_as_proved(struct range span, struct range hole);
bool overlaps_as_proved(struct range span, struct range hole)
{
    return relation_of(hole, span).overlaps;
}

bool contains_as_proved(struct range hole, struct range span);
bool contains_as_proved(struct range hole, struct range span)
{
    return relation_of(hole, span).contains;
}

static void fill_page_below(struct builder *builder, uint64_t *table, uint64_t entries,
                            struct range span)
{
    prove(entries == 512 && table == first_unused && builder->next_page == table + PAGE_ENTRIES);
    /* For the levels below. */
    builder->next_page += any_below(2 * HOLES + 1) * PAGE_ENTRIES;
    first_unused = builder->next_page;
    below[pages_taken].table = table;
    below[pages_taken++].span = span;
}

static void fill_root(struct builder *builder, uint64_t *table, uint64_t entries, struct range span)
{
    prove(table == pages[0] && builder->next_page == pages[DMA_ROOT_PAGES]);
    prove(builder->holes == holes && builder->count == HOLES);
    prove(entries == 2048 && span.base == 0 && span.size == 1UL << 30);
}

THEOREM(a_device_reaches_all_but_the_holes)
{
    struct builder builder = {holes, HOLES, pages[0]};
    struct range first = any_bool()   ? any_span(30)
                         : any_bool() ? any_span(21)
                                      : any_span(PAGE_SHIFT);
    uint64_t table[ENTRIES];
    bool is_in_a_hole = false;
    bool is_split[ENTRIES] = {false};
    unsigned links = 0;

    byte = any_word();
    spans[0] = first;
    spans[1] = (struct range){first.base + first.size, first.size};
    for (size_t i = 0; i < HOLES; i++) {
        bool has_byte = any_bool();

        holes[i].base = i;
        is_in_a_hole |= has_byte;
        for (size_t entry = 0; entry < ENTRIES; entry++) {
            relations[entry][i] = (struct relation){any_bool(), any_bool(), any_bool()};
            assume(is_possible(relations[entry][i], has_byte, spans[entry]));
            is_split[entry] |= relations[entry][i].ends_inside;
        }
    }
    dma_table_build(pages[0], holes, HOLES);
    fill_entries(&builder, table, ENTRIES, first);

    for (size_t i = 0; i < ENTRIES; i++) {
        struct range span = spans[i];
        uint64_t identity = span.base >> PAGE_SHIFT << NUMBER_AT | LEAF_BITS;

        if ((table[i] & 0xF) == VALID_BIT) {
            prove(span.size > PAGE_SIZE && is_split[i] && links < pages_taken);
            prove(table[i] == ((uint64_t)below[links].table >> 2 | VALID_BIT));
            prove(below[links].span.base == span.base && below[links].span.size == span.size >> 9);
            links++;
        } else if (has(span)) {
            prove(table[i] == (is_in_a_hole ? 0 : identity));
        }
    }
    /* Only a link takes a page, and each end of a hole makes one link at most at two levels. */
    prove(links == pages_taken && builder.next_page == first_unused);
    prove(DMA_TABLE_PAGES(HOLES) >= 2048 / 512 + 2 * 2 * HOLES);
    can_happen(links == 1 && table[0] == 0 && has(first) && is_in_a_hole);
}
