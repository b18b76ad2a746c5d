/* SPDX-License-Identifier: BSD-2-Clause */
/* What a bare-metal supervisor payload needs on QEMU's virt. runner.py boots one and reads it. */
#ifndef TESTS_BARE_BARE_H
#define TESTS_BARE_BARE_H

#include <stddef.h>

#include "lib/range.h"
#include "lib/sbi.h"
#include "monitor/csr.h"

/* The runner gives 256 MiB. The payload has up to INPUT; the tree lies in the last 2 MiB. */
#define WINDOW      0x80000000UL
#define INPUT       ((const uint64_t *)0x80F00000)
#define SPARE_RAM   0x81000000UL
#define POOL        0x88000000UL
#define POOL_SIZE   0x4000000UL
#define BARE_HARTS  8
#define NO_TRAP     UINT64_MAX
#define COUNT_OF(a) (sizeof(a) / sizeof(*(a)))

/* The payload defines this. The machine powers off when it returns. */
void payload_main(uint64_t hart_id, const void *tree);

/* The registers with which this copy of the payload was entered, as a host or as an enclave. */
extern uint64_t entry_registers[32];

/* report("name", 1, 2) reaches Python as results["name"] == (1, 2). Host only, on any hart. */
#define report(name, ...)                                                                          \
    report_words(name, (const uint64_t[]){__VA_ARGS__}, COUNT_OF(((const uint64_t[]){__VA_ARGS__})))
void report_words(const char *name, const uint64_t *words, size_t count);
void report_result(const char *name, struct sbi_result result);
_Noreturn void power_off(void);

/* sbi(extension, function, up to six arguments) */
#define sbi(extension, function, ...)                                                              \
    sbi_call(extension, function, (const uint64_t[6]){__VA_ARGS__})
struct sbi_result sbi_call(uint64_t extension, uint64_t function, const uint64_t arguments[6]);

/* Loads x1 to x31 from `registers`, makes an ecall, and stores them all back. Uses sscratch. */
void ecall_with(uint64_t registers[32]);

struct trap {
    uint64_t cause; /* or NO_TRAP */
    uint64_t value; /* stval, or else what the code returned */
    uint64_t pc;
};

/* Calls the code at an address, and comes back at its first exception. Any other is fatal. */
struct trap attempt(uint64_t code, uint64_t first, uint64_t second);
struct trap try_load(uint64_t address);
struct trap try_store(uint64_t address, uint64_t value);
void report_trap(const char *name, struct trap trap);

/* Runs a few instructions, which may change a0 to a7, as `attempt` does. a0 = `argument`. */
#define try_code(text, argument)                                                                   \
    ({                                                                                             \
        uint64_t code_;                                                                            \
        __asm__(".pushsection .text.attempts, \"ax\"\n.option push\n.option arch, +d, +v, +h\n"    \
                "77: " text "\nret\n.option pop\n.popsection\nlla %0, 77b"                         \
                : "=r"(code_));                                                                    \
        attempt(code_, argument, 0);                                                               \
    })

/* If set, it takes each interrupt, on any hart, and must silence it. */
extern void (*volatile interrupt_handler)(uint64_t cause);

uint64_t this_hart(void);

/* Starts a stopped hart, which stops again when `job` returns. Under DORAMI any hart may boot. */
struct sbi_result hart_launch(uint64_t id, void (*job)(uint64_t argument), uint64_t argument);
/* Waits until the hart has stopped. */
void hart_await(uint64_t id);
/* An address for HSM's start and suspend. The opaque value is the job, which gets no argument. */
void hart_entry(void);

/*
 * An enclave is a copy of the payload, variables included, that runs `program` and exits with its
 * result. It runs at another address, so `program` must use no pointer that lies in a variable.
 * A fatal trap exits with ENCLAVE_TRAPPED + cause.
 */
#define ENCLAVE_SIZE    0x80000UL
#define ENCLAVE_TRAPPED 0xDEAD0000
typedef uint64_t enclave_program(uint64_t *shared);

/* The copy's image, whole pages, as it stands until the next call. */
struct range enclave_image(enclave_program *program);
/* Creates, loads and finishes a pool enclave of ENCLAVE_SIZE, with one shared page. Gives its id.
 */
uint64_t enclave_make(enclave_program *program, uint64_t base, uint64_t shared);
/* Repeats a pool call that answers DORAMI_AGAIN. */
struct sbi_result enclave_repeat(uint64_t function, uint64_t id);

#endif
