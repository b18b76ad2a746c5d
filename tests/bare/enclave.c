/* SPDX-License-Identifier: BSD-2-Clause */
/* Enclaves that are copies of the payload. */
#include <string.h>

#include "monitor/keystone.h"
#include "tests/bare/start.h"

#define STAGING 0x80E00000UL

/* Of the two calls, the one that is not this enclave's returns. */
void enclave_exit(uint64_t value)
{
    for (;;) {
        sbi(DORAMI_SBI_EXTENSION, DORAMI_SBI_EXIT, value);
        sbi(SBI_KEYSTONE, KEYSTONE_EXIT, value);
    }
}

void enclave_start(void)
{
    enclave_program *program = (enclave_program *)(payload_start + enclave_entry);

    enclave_exit(program((uint64_t *)entry_registers[16]));
}

struct range enclave_image(enclave_program *program)
{
    struct range image = {STAGING, (uint64_t)bss_start - (uint64_t)payload_start};
    uint64_t distance = STAGING - (uint64_t)payload_start;

    memcpy((void *)STAGING, payload_start, image.size);
    *(uint64_t *)((uint64_t)&enclave_entry + distance) =
        (uint64_t)program - (uint64_t)payload_start;
    return image;
}

struct sbi_result enclave_repeat(uint64_t function, uint64_t id)
{
    struct sbi_result result;

    do
        result = sbi(DORAMI_SBI_EXTENSION, function, id);
    while (result.error == SBI_OK && result.value == DORAMI_AGAIN);
    return result;
}

static uint64_t must(struct sbi_result result)
{
    if (result.error != SBI_OK) {
        report_result("fatal failure to make an enclave", result);
        power_off();
    }
    return result.value;
}

uint64_t enclave_make(enclave_program *program, uint64_t base, uint64_t shared)
{
    struct range image = enclave_image(program);
    uint64_t id =
        must(sbi(DORAMI_SBI_EXTENSION, DORAMI_SBI_CREATE, base, ENCLAVE_SIZE, shared, PAGE_SIZE));

    for (uint64_t done = 0; done < image.size; done += PAGE_SIZE)
        must(sbi(DORAMI_SBI_EXTENSION, DORAMI_SBI_LOAD, id, image.base + done, PAGE_SIZE));
    must(enclave_repeat(DORAMI_SBI_FINISH, id));
    return id;
}
