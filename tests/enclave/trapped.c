/* SPDX-License-Identifier: BSD-2-Clause */
/* For a core that, unlike QEMU, traps misaligned accesses. It needs V. */
#include <signal.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "tests/enclave/children.h"

#define WITH_VECTORS(text) ".option push\n.option arch, +v\n" text "\n.option pop"

/* The last three bytes of a page. The page after it is untouched, and the third is closed. */
static uint8_t *near_a_border(void)
{
    uint8_t *pages =
        mmap(NULL, 3 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    CHECK(mprotect(pages + 2 * PAGE, PAGE, PROT_NONE) == 0);
    return pages + PAGE - 3;
}

CASE(scalars)
{
    register uint8_t *place __asm__("a4") = near_a_border();
    register long value __asm__("a5") = -0x0102030405060708;
    double number = 1.5;

    __asm__ volatile("sd %0, 0(%1)\nc.lw %0, 0(%1)" : "+r"(value) : "r"(place) : "memory");
    CHECK(value == -0x05060708 && place[7] == 0xFE);
    __asm__ volatile("fsd %0, 0(%1)\nfadd.d %0, %0, %0\nfld %0, 0(%1)"
                     : "+f"(number)
                     : "r"(place)
                     : "memory");
    CHECK(number == 1.5 && place[7] == 0x3F);
}

CASE(vectors)
{
    const uint32_t words[4] = {1, 2, 3, 4};
    uint32_t again[4] = {0};
    uint8_t *place = near_a_border();

    __asm__ volatile(
        WITH_VECTORS("vsetivli zero, 4, e32, m1, ta, ma\nvle32.v v1, (%0)\nvse32.v v1, (%1)\n"
                     "vle32.v v2, (%1)\nvse32.v v2, (%2)")
        :
        : "r"(words), "r"(place), "r"(again)
        : "memory");
    CHECK(memcmp(place, words, sizeof(words)) == 0 && memcmp(again, words, sizeof(words)) == 0);
}

CASE(failures)
{
    uint8_t *place = near_a_border();

    CHECK(end_of(IN_CHILD(__asm__ volatile("sd zero, 0(%0)"
                                           :
                                           : "r"(place + PAGE)
                                           : "memory"))) == -SIGSEGV);
    CHECK(end_of(IN_CHILD(__asm__ volatile("amoadd.w zero, zero, (%0)"
                                           :
                                           : "r"(place)
                                           : "memory"))) < 0);
}

/* Or a thread that is switched to between its lr and its sc could inherit another's reservation. */
CASE(a_trap_ends_a_reservation)
{
    for (long i = 0, word = 0, failed; i < 100; i++) {
        __asm__ volatile("li a7, %2\nlr.d t0, (%1)\necall\nsc.d %0, t0, (%1)"
                         : "=&r"(failed)
                         : "r"(&word), "i"(SYS_getppid)
                         : "a0", "a7", "t0", "memory");
        CHECK(failed);
    }
}
