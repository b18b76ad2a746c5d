/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/abi/puppet.h"

#include <string.h>

/* A page for each hart. An enclave's order lies at the start of its shared buffer. */
#define ORDERS SPARE_RAM
#define UART   ((volatile uint8_t *)0x10000000)
#define DONE   6

#define RETURN_INSTRUCTION 0x8067
#define READ_CSR(number)   ((uint32_t)(number) << 20 | 0x2573)
#define ECALL              0x73
#define CSR_COUNT          4096

struct order {
    volatile uint64_t function; /* its offset in the payload; zero once it has returned */
    uint64_t arguments[6];
    struct trap result;
};

struct call {
    uint64_t extension;
    uint64_t function;
    const uint64_t *arguments;
    struct sbi_result result;
};

typedef uint64_t remote_function(uint64_t, uint64_t, uint64_t, uint64_t, uint64_t, uint64_t);

extern uint8_t payload_start[];

static uint32_t code[PAGE_SIZE / sizeof(uint32_t)] __attribute__((aligned(PAGE_SIZE)));
static uint64_t tick_period;
static REMOTE _Atomic uint64_t ticks_at_ecall;

static uint64_t follow(struct order *order)
{
    const uint64_t *a = order->arguments;

    return ((remote_function *)(payload_start + order->function))(a[0], a[1], a[2], a[3], a[4],
                                                                  a[5]);
}

static void carry_out(struct order *order)
{
    instruction("fence");
    order->result = attempt((uint64_t)follow, (uint64_t)order, 0);
    instruction("fence");
    order->function = 0;
}

/* A hart that stops, resumes or resets in the middle of an order ends it here. */
static REMOTE void serve_orders(void)
{
    struct order *order = (struct order *)(ORDERS + this_hart() * PAGE_SIZE);

    for (order->function = 0;; carry_out(order)) {
        *UART = DONE;
        while (order->function == 0)
            ;
    }
}

void payload_main(uint64_t hart_id, const void *tree)
{
    report("ready", hart_id, (uint64_t)tree);
    serve_orders();
}

static uint64_t serve_as_enclave(uint64_t *shared)
{
    for (;;) {
        carry_out((struct order *)shared);
        if (pool(DORAMI_SBI_CALL_HOST, 0).error != SBI_OK)
            keystone(KEYSTONE_STOP, 1);
    }
    return 0;
}

static REMOTE uint64_t stage_image(void)
{
    return enclave_image(serve_as_enclave).base;
}

/* Gives the instructions that the call took. */
static REMOTE uint64_t counted_ecall(uint64_t registers[32])
{
    uint64_t before = csr_read(instret);

    ecall_with(registers);
    return csr_read(instret) - before;
}

static void make_call(struct call *call)
{
    call->result = sbi_call(call->extension, call->function, call->arguments);
}

struct sbi_result call_or_trap(uint64_t extension, uint64_t function, const uint64_t arguments[6])
{
    struct call call = {extension, function, arguments, {SBI_INVALID_ADDRESS, 0}};

    attempt((uint64_t)make_call, (uint64_t)&call, 0);
    return call.result;
}

/* Repeats a call until it has carried out the enclave's order, or gives something but a pause. */
static REMOTE void drive(uint64_t extension, uint64_t function, uint64_t id,
                         const struct order *order, struct sbi_result *result)
{
    bool paused;

    do {
        *result = sbi(extension, function, id);
        if (extension == SBI_KEYSTONE) {
            function = KEYSTONE_RESUME;
            paused = result->error == KEYSTONE_INTERRUPTED || result->error == KEYSTONE_EDGE_CALL;
        } else {
            paused = result->value == DORAMI_EVENT_INTERRUPT || result->value == DORAMI_EVENT_CALL;
        }
    } while (paused && order->function != 0);
}

static REMOTE uint64_t execute(const void *text, uint64_t size, uint64_t first, uint64_t second)
{
    memcpy(code, text, size);
    instruction("fence.i");
    return ((remote_function *)code)(first, second, 0, 0, 0, 0);
}

static REMOTE void find_csrs(bool readable[CSR_COUNT])
{
    code[1] = RETURN_INSTRUCTION;
    for (unsigned number = 0; number < CSR_COUNT; number++) {
        code[0] = READ_CSR(number);
        instruction("fence.i");
        readable[number] = attempt((uint64_t)code, 0, 0).cause == NO_TRAP;
    }
}

static REMOTE uint64_t count_readable_pages(uint64_t base, uint64_t size)
{
    uint64_t count = 0;

    for (uint64_t done = 0; done < size; done += PAGE_SIZE)
        count += try_load(base + done).cause == NO_TRAP;
    return count;
}

static void tick(uint64_t cause)
{
    (void)cause;
    ticks_at_ecall += *(const uint16_t *)csr_read(sepc) == ECALL;
    sbi(SBI_TIME, 0, csr_read(time) + tick_period);
}

/* Takes timer interrupts on this hart from now on, as an operating system would. */
static REMOTE void start_ticks(uint64_t period)
{
    tick_period = period;
    interrupt_handler = tick;
    sbi(SBI_TIME, 0, csr_read(time) + period);
    csr_set(sie, BIT(IRQ_S_TIMER));
    csr_set(sstatus, MSTATUS_SIE);
}
