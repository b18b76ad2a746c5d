/* SPDX-License-Identifier: BSD-2-Clause */
/* Any file as a program: through the host's ELF reader into the runtime's loader. */
#include <stdlib.h>

#include "runtime/memory/regions.h"
#include "runtime/memory/user.h"
#include "tests/enclave/simulator.h"
#include "tests/fuzz/fuzz.h"

static void greet(struct message *message)
{
    message->paths[0][0] = '/';
}

static void inspect(void)
{
    const struct region *code = region_at(registers[PC]);
    uint64_t argument_count = 0;

    user_read(&argument_count, registers[SP], sizeof(argument_count));
    if (!code || (code->traits & (PROT_WRITE | PROT_EXEC)) != PROT_EXEC || argument_count != 2)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    long ending = simulator_run((struct input){"program", data, size}, inspect, greet);

    if (ending > 0 && ending != ENDED_TOO_LARGE)
        abort();
    return 0;
}
