/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/machine.h"

#include "runtime/memory/sv39.h"
#include "runtime/protocol.h"

#define GIGAPAGE (1UL << 30)
/* Places in the root table of the windows onto physical memory. */
#define MEMORY_WINDOW 256
#define SHARED_WINDOW 384

#define SSTATUS_SPP      0x100
#define SSTATUS_UNITS_ON 0x6600
#define ALL_COUNTERS     7

#define csr_write(csr, value) __asm__ volatile("csrw " #csr ", %0" : : "r"(value))

extern uint64_t root_table[TABLE_ENTRIES];
void machine_trap(void);
_Noreturn void machine_resume(void);
_Noreturn void machine_fault(void);
size_t machine_probe_vectors(void);
_Noreturn void machine_start(uint64_t manifest, uint64_t base, uint64_t size, uint64_t flags,
                             uint64_t data_end, uint64_t image_end, uint64_t shared,
                             uint64_t shared_size);

/* Gives what to add to a physical address. The monitor's PMP rules trim the window to size. */
static uintptr_t open_window(size_t index, uint64_t base, uint64_t size)
{
    uint64_t first = base & -GIGAPAGE;
    uintptr_t window = (index - TABLE_ENTRIES) * GIGAPAGE - first;

    for (uint64_t address = first; address < base + size; address += GIGAPAGE)
        root_table[index++] = address >> 2 | PTE_PRESENT | PTE_READ | PTE_WRITE;
    return window;
}

void machine_start(uint64_t manifest, uint64_t base, uint64_t size, uint64_t flags,
                   uint64_t data_end, uint64_t image_end, uint64_t shared, uint64_t shared_size)
{
    __asm__ volatile("csrs sstatus, %0" : : "r"(SSTATUS_UNITS_ON));

    size_t vector_size = machine_probe_vectors();

    csr_write(stvec, machine_trap);
    csr_write(scounteren, ALL_COUNTERS);
    __asm__ volatile("csrc sstatus, %0" : : "r"(SSTATUS_SPP));
    if (size > LAUNCH_MEMORY_MAX || image_end > data_end || data_end > base + size)
        machine_exit(ENDED_TOO_LARGE);
    /* The host chose this size, and it is not measured. */
    shared_size = smaller(shared_size, GIGAPAGE);

    uintptr_t window = open_window(MEMORY_WINDOW, base, size);

    machine = (struct machine){
        .root_table = root_table,
        .window = window,
        .memory_size = size,
        .manifest = (void *)(window + manifest),
        .free_start = (void *)(window + data_end),
        .free_end = (void *)(window + base + size),
        .shared = (void *)(open_window(SHARED_WINDOW, shared, shared_size) + shared),
        .shared_size = shared_size,
        .vector_state_size = vector_size ? 4 * sizeof(uint64_t) + 32 * vector_size : 0,
        .debug = flags & DORAMI_FLAG_DEBUG,
    };
    if (machine.vector_state_size > VECTOR_STATE_MAX)
        machine_fault();
    machine_flush_pages();
    runtime_start();
    machine_resume();
}

void machine_fault(void)
{
    machine_exit(ENDED_BY_RUNTIME_FAULT);
}

struct monitor_reply machine_call_monitor(uint64_t a0, uint64_t a1, uint64_t a2, uint64_t a3,
                                          uint64_t function)
{
    register uint64_t r0 __asm__("a0") = a0;
    register uint64_t r1 __asm__("a1") = a1;
    register uint64_t r2 __asm__("a2") = a2;
    register uint64_t r3 __asm__("a3") = a3;
    register uint64_t r6 __asm__("a6") = function;
    register uint64_t r7 __asm__("a7") = DORAMI_SBI_EXTENSION;

    __asm__ volatile("ecall" : "+r"(r0), "+r"(r1) : "r"(r2), "r"(r3), "r"(r6), "r"(r7) : "memory");
    return (struct monitor_reply){(int64_t)r0, r1};
}

void machine_exit(uint32_t value)
{
    for (;;)
        machine_call_monitor(value, 0, 0, 0, DORAMI_SBI_EXIT);
}

uint64_t machine_ticks(void)
{
    uint64_t ticks;

    __asm__ volatile("rdtime %0" : "=r"(ticks));
    return ticks;
}

void machine_flush_pages(void)
{
    __asm__ volatile("sfence.vma" : : : "memory");
}

void machine_flush_code(void)
{
    __asm__ volatile("fence.i" : : : "memory");
}
