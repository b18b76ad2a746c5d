/* SPDX-License-Identifier: BSD-2-Clause */
/* Misaligned loads and stores of each kind, against bytes. With an argument, vectors too. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE    4096UL
#define PATTERN 0x8182838485868788

/* Each stores `value` at `to`, loads it back, and gives what it loaded. */
typedef uint64_t round_trip(uint8_t *to, uint64_t value);

#define ROUND_TRIP(name, text)                                                                     \
    static uint64_t name(uint8_t *to, uint64_t value)                                              \
    {                                                                                              \
        register uint64_t a0 __asm__("a0") = value;                                                \
        register uint8_t *a1 __asm__("a1") = to;                                                   \
                                                                                                   \
        __asm__ volatile(".option push\n.option arch, +v\n" text "\n.option pop"                   \
                         : "+r"(a0), "+r"(a1)                                                      \
                         :                                                                         \
                         : "t0", "fa0", "fa1", "memory");                                          \
        return a0;                                                                                 \
    }

ROUND_TRIP(half, "sh a0, (a1); lh a0, (a1)")
ROUND_TRIP(word, "sw a0, (a1); lwu a0, (a1)")
ROUND_TRIP(compressed, "c.sd a0, (a1); li a0, 0; c.ld a0, (a1)")
ROUND_TRIP(single, "fmv.w.x fa0, a0; fsw fa0, (a1); flw fa1, (a1); fmv.x.d a0, fa1")
ROUND_TRIP(twice, "fmv.d.x fa0, a0; fsd fa0, (a1); fld fa1, (a1); fmv.x.d a0, fa1")
ROUND_TRIP(vector,
           "vsetivli t0, 1, e64, m1, ta, ma; vmv.v.x v1, a0; vsetivli t0, 2, e32, m1, ta, ma;"
           "vse32.v v1, (a1); vle32.v v2, (a1); vsetivli t0, 1, e64, m1, ta, ma;"
           "vmv.x.s a0, v2")

static const struct kind {
    round_trip *run;
    size_t size;
    uint64_t loaded;
} kinds[] = {
    {half, 2, 0xFFFFFFFFFFFF8788},   {word, 4, 0x85868788}, {compressed, 8, PATTERN},
    {single, 4, 0xFFFFFFFF85868788}, {twice, 8, PATTERN},   {vector, 8, PATTERN},
};

static bool works(const struct kind *kind, size_t offset)
{
    uint8_t *pages =
        mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint64_t value = PATTERN;

    if (pages == MAP_FAILED)
        return false;
    /* The second page is untouched until the store crosses into it. */
    pages[0] = 0;

    bool is_right = kind->run(pages + offset, value) == kind->loaded && pages[offset - 1] == 0 &&
                    !memcmp(pages + offset, &value, kind->size) && pages[offset + kind->size] == 0;

    munmap(pages, 2 * PAGE);
    return is_right;
}

int main(int argc, char **argv)
{
    size_t count = sizeof(kinds) / sizeof(*kinds) - (argc == 1);
    size_t right = 0;

    (void)argv;
    for (size_t i = 0; i < count; i++)
        right += works(&kinds[i], 1) && works(&kinds[i], PAGE - 1);
    printf("@ %zu of %zu misaligned\n", right, count);
    return 0;
}
