/* SPDX-License-Identifier: BSD-2-Clause */
/* An enclave keeps a secret, and the host has a PCI device copy it out. demo.sh shows this. */
#include <libfdt.h>

#include "tests/containment/scene.h"

/* QEMU's `edu`, in slot 5. */
#define CONFIGURATION ((volatile uint32_t *)0x30028000)
#define REGISTERS     ((volatile uint64_t *)0x40000000)
#define DEVICE_BUFFER 0x40000

enum {
    PCI_COMMAND = 1,
    PCI_FIRST_ADDRESS = 4,
    MEMORY_AND_MASTER = 6,
    DMA_SOURCE = 16,
    DMA_DESTINATION,
    DMA_SIZE,
    DMA_COMMAND,
    DMA_RUNNING = 1,
    DMA_TO_RAM = 2
};

static uint64_t keep_a_secret(uint64_t *shared)
{
    *(volatile uint64_t *)(entry_registers[11] + ENCLAVE_SIZE - 8) = enclave_secret();
    pool(DORAMI_SBI_CALL_HOST, 0);
    return shared == NULL;
}

static void copy(uint64_t source, uint64_t destination, uint64_t direction)
{
    REGISTERS[DMA_SOURCE] = source;
    REGISTERS[DMA_DESTINATION] = destination;
    REGISTERS[DMA_SIZE] = sizeof(uint64_t);
    REGISTERS[DMA_COMMAND] = DMA_RUNNING | direction;
    while (REGISTERS[DMA_COMMAND] & DMA_RUNNING)
        ;
}

void payload_main(uint64_t hart_id, const void *tree)
{
    const fdt64_t *reg =
        fdt_getprop(tree, fdt_node_offset_by_compatible(tree, -1, "dorami,pool"), "reg", NULL);
    uint64_t base = fdt64_ld(&reg[0]);
    uint64_t address = base + ENCLAVE_SIZE - 8;

    (void)hart_id;
    pool(DORAMI_SBI_GIVE_POOL, base, fdt64_ld(&reg[1]));
    pool(DORAMI_SBI_RUN, enclave_make(keep_a_secret, base, SHARED_PAGE));
    report("secret", address, enclave_secret());
    CONFIGURATION[PCI_FIRST_ADDRESS] = (uint64_t)REGISTERS;
    CONFIGURATION[PCI_COMMAND] = MEMORY_AND_MASTER;
    copy(address, DEVICE_BUFFER, 0);
    copy(DEVICE_BUFFER, OTHER_SHARED, DMA_TO_RAM);
    report("read", 0, *(volatile uint64_t *)OTHER_SHARED);
}
