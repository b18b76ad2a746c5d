/* SPDX-License-Identifier: BSD-2-Clause */
/* A module that does as it is told, well or badly. */
#include <dorami/module.h>

enum function {
    COUNT,
    WHERE,
    LOAD,
    STORE,
    JUMP,
    SUM
};

static uint64_t calls;
/* Needs a relocation. */
static uint64_t *volatile counter = &calls;

struct dorami_module_result dorami_module_call(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                               uint64_t a4, uint64_t a5, uint64_t function,
                                               uint64_t extension)
{
    uint64_t value = 0;

    if (function == COUNT)
        value = extension << 32 | ++*counter;
    else if (function == WHERE)
        value = (uint64_t)counter;
    else if (function == LOAD)
        value = *(volatile uint32_t *)a0;
    else if (function == STORE)
        *(volatile uint32_t *)a0 = a1;
    else if (function == JUMP)
        ((void (*)(void))a0)();
    else if (function == SUM)
        value = a0 + 2 * a1 + 3 * a2 + 4 * a3 + 5 * a4 + 6 * a5;
    return (struct dorami_module_result){DORAMI_MODULE_OK, value};
}
