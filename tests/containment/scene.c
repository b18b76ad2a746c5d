/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/containment/scene.h"

#include <string.h>

static volatile uint64_t half_host_secret = 0x4057C0DE5EC2E700 / 2;
static volatile uint64_t half_enclave_secret = 0x6C1A7E5EC2E7A500 / 2;

uint64_t host_secret(void)
{
    return 2 * half_host_secret;
}

uint64_t enclave_secret(void)
{
    return 2 * half_enclave_secret;
}

void give_pool(void)
{
    if (pool(DORAMI_SBI_GIVE_POOL, POOL, POOL_SIZE).error != SBI_OK)
        report("fatal refusal of the pool", 0);
}

uint64_t keystone_make(enclave_program *program)
{
    struct range image = enclave_image(program);
    uint64_t block[] = {KEYSTONE_MEMORY,
                        ENCLAVE_SIZE,
                        KEYSTONE_SHARED,
                        PAGE_SIZE,
                        KEYSTONE_MEMORY,
                        KEYSTONE_MEMORY,
                        KEYSTONE_MEMORY + image.size,
                        0};

    memcpy((void *)KEYSTONE_MEMORY, (void *)image.base, image.size);

    struct sbi_result result = sbi(SBI_KEYSTONE, KEYSTONE_CREATE, (uint64_t)block);

    if (result.error != KEYSTONE_OK)
        report_result("fatal refusal of an enclave", result);
    return result.value;
}

uint64_t other_hart(void)
{
    return !this_hart();
}

void set_timer(uint64_t milliseconds)
{
    sbi(SBI_TIME, 0, csr_read(time) + milliseconds * MILLISECOND);
}

void delay(uint64_t milliseconds)
{
    uint64_t end = csr_read(time) + milliseconds * MILLISECOND;

    while (csr_read(time) < end)
        ;
}
