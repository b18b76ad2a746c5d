/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/machine/machine.h"

#include "lib/crypto/sha3.h"
#include "runtime/machine/sv39.h"
#include "runtime/protocol.h"

#define GIGAPAGE (1UL << 30)
/* Places in the root table of the windows onto physical memory. */
#define MEMORY_WINDOW 256
#define SHARED_WINDOW 384

#define SSTATUS_SPP        0x100
#define SSTATUS_VECTORS_ON 0x600
#define SSTATUS_FLOATS_ON  0x6000
#define ALL_COUNTERS       7
#define VECTOR_SIZE_MAX    128

#define csr_write(csr, value) __asm__ volatile("csrw " #csr ", %0" : : "r"(value))

/* What machine_switch keeps on a stack. */
struct saved {
    uint64_t s[12];
    void (*resume)(void);
    uint64_t padding;
};

_Static_assert(sizeof(struct saved) == 112 && offsetof(struct user_registers, runtime_stack) == 256,
               "as in trap.S");

struct machine machine;

extern uint64_t root_table[TABLE_ENTRIES];
void machine_trap(void);
void machine_begin(void);
void machine_begin_cpu(void);
void machine_set_up_cpu(void);
size_t machine_probe_vectors(void);
bool machine_probe_zbb(void);
_Noreturn void machine_fault(void);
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

void machine_set_up_cpu(void)
{
    csr_write(stvec, machine_trap);
    csr_write(scounteren, ALL_COUNTERS);
    __asm__ volatile("csrc sstatus, %0" : : "r"(SSTATUS_SPP | SSTATUS_VECTORS_ON));
    __asm__ volatile("csrs sstatus, %0" : : "r"(SSTATUS_FLOATS_ON));
}

void machine_start(uint64_t manifest, uint64_t base, uint64_t size, uint64_t flags,
                   uint64_t data_end, uint64_t image_end, uint64_t shared, uint64_t shared_size)
{
    __asm__ volatile("csrs sstatus, %0" : : "r"(SSTATUS_VECTORS_ON));

    size_t vector_size = machine_probe_vectors();
    bool has_zbb = machine_probe_zbb();

    machine_set_up_cpu();
    if (size > LAUNCH_MEMORY_MAX || image_end > data_end || data_end > base + size)
        machine_exit(ENDED_TOO_LARGE);
    if (vector_size > VECTOR_SIZE_MAX)
        machine_fault();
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
        .vector_size = vector_size,
        .has_zbb = has_zbb,
        .debug = flags & DORAMI_FLAG_DEBUG,
    };
    machine_flush_pages();

    uint64_t satp;

    __asm__ volatile("csrr %0, satp" : "=r"(satp));
    machine.root_table = (void *)(window + (satp & ~SATP_SV39) * PAGE_SIZE);
    sha3_uses_zbb = has_zbb;
    runtime_start();
}

void machine_fault(void)
{
    if (machine.debug) {
        struct message *message = (void *)((struct board *)machine.shared + 1);

        message->operation = HOST_NOTICE;
        message->arguments[0] = NOTICE_CRASH;
        __asm__ volatile("csrr %0, scause" : "=r"(message->arguments[1]));
        __asm__ volatile("csrr %0, sepc" : "=r"(message->arguments[2]));
        __asm__ volatile("csrr %0, stval" : "=r"(message->arguments[3]));
        machine_call_monitor(0, 0, 0, 0, DORAMI_SBI_CALL_HOST);
    }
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

void machine_prepare(struct continuation *continuation, void *stack, size_t size,
                     void (*start)(void *), void *argument)
{
    struct saved *saved = (struct saved *)((uint8_t *)stack + size) - 1;

    *saved = (struct saved){.s = {(uintptr_t)start, (uintptr_t)argument}, .resume = machine_begin};
    continuation->stack_pointer = saved;
}

bool machine_add_cpu(const struct continuation *continuation)
{
    return !machine_call_monitor((uintptr_t)machine_begin_cpu, (uintptr_t)continuation, 0, 0,
                                 DORAMI_SBI_ADD_THREAD)
                .error;
}

void machine_use_table(const uint64_t *root)
{
    csr_write(satp, SATP_SV39 | ((uintptr_t)root - machine.window) / PAGE_SIZE);
    machine_flush_pages();
}

/* Always the whole TLB: some cores mishandle a fence for one address. */
void machine_flush_pages(void)
{
    __asm__ volatile("sfence.vma" : : : "memory");
}

void machine_flush_code(void)
{
    __asm__ volatile("fence.i" : : : "memory");
}
