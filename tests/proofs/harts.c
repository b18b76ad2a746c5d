/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Theorem 5: the hosts, the enclave and the firmware around the monitor's own code, and what must
 * hold after each step. SCENE in the environment says which calls the hosts make.
 */
#include <stdlib.h>

#include "tests/proofs/interleaved.h"

#include "monitor/cache.h"
#include "monitor/caller.h"
#include "monitor/compartment.h"
#include "monitor/enclave/table.h"
#include "monitor/host/calls.h"
#include "monitor/interrupt.h"
#include "monitor/keystone.h"
#include "monitor/mailbox.h"
#include "tests/proofs/smepmp.h"
#include "tests/proofs/steps.h"

#define TICKET       0x5449434B45540000
#define SHARED       0x90000000
#define COUNT(array) (sizeof(array) / sizeof(*(array)))

enum {
    HSM_START,
    HSM_STOP
};

void world_run(struct context *context);
void crossing_enter(union message *message, uint64_t event, struct hart *hart, uint64_t port,
                    uint64_t config, uint64_t hart_index);

/* The enclave's one page of memory lies just below, and no model reads it. */
static _Alignas(PAGE_SIZE) uint8_t control_blocks[DORAMI_CONTROL_SIZE + sizeof(struct context)];
#define MEMORY ((uint64_t)control_blocks - PAGE_SIZE)

static bool is_pooled;
static bool has_threads; /* and any number of creates, but no hart stops */
static bool was_created;
static bool is_secret; /* from the start of its measurement until its wipe */
static struct {
    bool host_runs;
    bool host_reaches_enclave;
    const struct context *runs;
    uint64_t cause;
    void *restart[5];
} harts[STEP_HARTS];

void model_check(void)
{
    unsigned hosts = 0;
    unsigned runners = 0;

    for (unsigned i = 0; i < STEP_HARTS; i++) {
        hosts += harts[i].host_runs;
        runners += harts[i].runs != NULL;
        if (harts[i].host_runs && harts[i].host_reaches_enclave && is_secret)
            violated("no host that runs can reach an enclave");
        if (harts[i].runs && !is_secret)
            violated("no enclave runs during or after its wipe");
        if (harts[i].runs && harts[i].runs == harts[(i + 1) % STEP_HARTS].runs)
            violated("no thread runs twice");
    }
    if (runners == 1 && hosts == 2)
        has_happened("an enclave runs beside two hosts");
    if (runners == 2)
        has_happened("two threads run at once");
    if (is_secret && harts[2].host_reaches_enclave)
        has_happened("a stopped hart has an old view");
}

void load_host_view(const struct view *view)
{
    struct pmp_hardware hardware = {VIEW_ENTRIES, PHYSICAL_LIMIT / 4 - 1, 0};
    bool matches[VIEW_ENTRIES];

    for (unsigned i = 0; i < VIEW_ENTRIES; i++)
        matches[i] = smepmp_matches(hardware, view->config.entries, view->addresses, i, MEMORY);
    harts[current_hart].host_reaches_enclave =
        smepmp_rights(view->config.entries, matches) & SU_RWX;
}

/* A ring is always pending, and a hart that does not look at it has lost it. */
uint64_t read_csr(const char *name)
{
    if (strcmp(name, "mcause") == 0)
        return harts[current_hart].cause;
    return strcmp(name, "mip") == 0 ? BIT(IRQ_M_SOFTWARE) : 0;
}

/* It rings no one. It refuses a start or not, and says that a stopped hart has restarted or not. */
void crossing_enter(union message *message, uint64_t event, struct hart *hart, uint64_t port,
                    uint64_t config, uint64_t hart_index)
{
    bool is_contrary = message->call.extension == SBI_HSM && choose(2);

    (void)event, (void)hart, (void)port, (void)config, (void)hart_index;
    message->reply.result.error = is_contrary ? SBI_FAILED : SBI_OK;
    message->reply.status = is_contrary ? STATUS_DONE : STATUS_RESTARTED;
    message->reply.detail = 0;
}

/* It is interrupted, exits, or adds a thread. */
void world_run(struct context *context)
{
    harts[current_hart].runs = context;
    context->last_hart = NULL;
    context->registers[REG_A6] = context->registers[REG_A7] = 0;

    unsigned action = choose(has_threads ? 3 : 2);

    harts[current_hart].runs = NULL;
    harts[current_hart].cause =
        action == 0 ? CAUSE_INTERRUPT | IRQ_M_SOFTWARE : CAUSE_SUPERVISOR_ECALL;
    if (action == 0)
        return;
    context->registers[REG_A7] = is_pooled ? DORAMI_SBI_EXTENSION : SBI_KEYSTONE;
    context->registers[REG_A6] = !is_pooled    ? KEYSTONE_EXIT
                                 : action == 2 ? DORAMI_SBI_ADD_THREAD
                                               : DORAMI_SBI_EXIT;
}

bool caller_read(void *to, uint64_t from, size_t size, enum addressing addressing)
{
    uint64_t block[] = {MEMORY, PAGE_SIZE, SHARED, PAGE_SIZE, MEMORY, MEMORY, MEMORY, 0};

    (void)addressing;
    memcpy(to, block, size);
    return from == SHARED && !was_created;
}

bool caller_write(uint64_t to, const void *from, size_t size, enum addressing addressing)
{
    (void)to, (void)from, (void)size, (void)addressing;
    return true;
}

void sha3_init(struct sha3 *hash)
{
    (void)hash;
    is_secret = true;
}

/* enclave_add alone flushes this much: it has just filled a place in the table. */
void cache_flush(struct range range)
{
    was_created |= !has_threads && range.size == sizeof(struct enclave);
}

void cache_wipe(struct range range)
{
    (void)range;
    is_secret = false;
    memset(control_blocks, 0, sizeof(control_blocks));
}

static const uint64_t keystone_calls[][3] = {{KEYSTONE_CREATE, SHARED},
                                             {KEYSTONE_CREATE, TICKET},
                                             {KEYSTONE_RUN},
                                             {KEYSTONE_RESUME},
                                             {KEYSTONE_DESTROY}};
static const uint64_t pool_calls[][3] = {
    {DORAMI_SBI_GIVE_POOL},        {DORAMI_SBI_CREATE_THREADED},  {DORAMI_SBI_FINISH},
    {DORAMI_SBI_RUN_THREAD, 0, 0}, {DORAMI_SBI_RUN_THREAD, 0, 1}, {DORAMI_SBI_DESTROY}};

static __attribute__((noinline)) void make_call(struct hart *hart, unsigned choice)
{
    const uint64_t *call = (is_pooled ? pool_calls : keystone_calls)[choice];
    uint64_t *a = &hart->registers[REG_A0];

    a[6] = call[0], a[0] = call[1], a[1] = call[2];
    if (call[0] == DORAMI_SBI_GIVE_POOL)
        a[0] = MEMORY, a[1] = PAGE_SIZE + 2 * DORAMI_CONTROL_SIZE;
    if (call[0] == DORAMI_SBI_CREATE_THREADED)
        a[0] = MEMORY, a[1] = a[3] = PAGE_SIZE, a[2] = SHARED, a[5] = was_created ? 0 : 2;
    (is_pooled ? pool_serve : keystone_serve)(hart);
}

/* The last hart stops itself, and the other two start it. */
static __attribute__((noinline)) void start_or_stop(struct hart *hart)
{
    hart->registers[REG_A7] = SBI_HSM;
    hart->registers[REG_A6] = hart->index == STEP_HARTS - 1 ? HSM_STOP : HSM_START;
    hart->registers[REG_A0] = STEP_HARTS - 1;
    hsm_serve(hart);
}

/* Each is written before it is next read, or only selects a fence. They would multiply the states.
 */
static void forget_what_is_dead(struct hart *hart)
{
    memset(hart->registers, 0, sizeof(hart->registers));
    hart->request.kind = harts[hart->index].cause = 0;
    hart->resident = hart->kept = NULL;
    for (struct enclave *enclave = enclave_table.enclaves;
         enclave < &enclave_table.enclaves[ENCLAVES]; enclave++)
        enclave->claimed_from = enclave->state == ENCLAVE_BUSY ? enclave->claimed_from : 0;
}

/* The host makes any call, or takes a ring that is real or forged. */
static __attribute__((noinline)) void run_host(struct hart *hart)
{
    unsigned calls = is_pooled ? COUNT(pool_calls) : COUNT(keystone_calls);

    forget_what_is_dead(hart);
    harts[hart->index].host_runs = true;

    unsigned choice = choose(calls + 1 + !has_threads);

    harts[hart->index].host_runs = false;
    if (choice == calls)
        interrupt_serve(hart, CAUSE_INTERRUPT | IRQ_M_SOFTWARE);
    else if (choice > calls)
        start_or_stop(hart);
    else
        make_call(hart, choice);
}

void hart_return(struct hart *hart)
{
    __builtin_longjmp(harts[hart->index].restart, 1);
}

void model_run_hart(unsigned index)
{
    __builtin_setjmp(harts[index].restart);
    for (;;)
        run_host(hart_at(current_hart));
}

void model_begin(void)
{
    const char *scene = getenv("SCENE");

    has_threads = scene && strcmp(scene, "threads") == 0;
    is_pooled = has_threads || (scene && strcmp(scene, "pool") == 0);
    platform.hart_count = STEP_HARTS;
    platform.basis = (struct view_basis){.window = 0x80000000, .entry_count = VIEW_ENTRIES};
    platform.ram[0] = platform.enclave_bounds = (struct range){0, PHYSICAL_LIMIT / 2};
    for (unsigned i = 0; i < STEP_HARTS; i++) {
        hart_at(i)->id = hart_at(i)->index = i;
        hart_at(i)->state = HART_STARTED;
        harts[i].host_reaches_enclave = true;
    }
}
