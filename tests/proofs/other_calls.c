/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Theorem 3, for every other call and trap of the host. None of their sources names the table, so
 * with no memory error they leave it alone.
 */
#include "monitor/alert.h"
#include "monitor/compartment.h"
#include "monitor/host/calls.h"
#include "monitor/mailbox.h"
#include "monitor/trap.h"
#include "tests/proofs/surroundings.h"

void crossing_enter(union message *message, uint64_t event, struct hart *hart, uint64_t port,
                    uint64_t config, uint64_t hart_index);

static uint32_t doorbell;
static uint64_t timer;
static unsigned crossings;

/* The compartment answers anything. */
void crossing_enter(union message *message, uint64_t event, struct hart *hart, uint64_t port,
                    uint64_t config, uint64_t hart_index)
{
    (void)event, (void)hart, (void)port, (void)config, (void)hart_index;
    for (size_t i = 0; i < 4; i++)
        message->call.arguments[i] = any_word();
    crossings++;
}

bool caller_read(void *to, uint64_t from, size_t size, enum addressing addressing)
{
    (void)from, (void)addressing;
    overwrite(to, size);
    return any_bool();
}

bool caller_write(uint64_t to, const void *from, size_t size, enum addressing addressing)
{
    (void)to, (void)addressing;
    prove(__CPROVER_r_ok(from, size));
    return any_bool();
}

void alert(struct hart *hart, bool halts, const char *format, ...)
{
    (void)hart, (void)format;
    assume(!halts);
}

void hart_return(struct hart *hart)
{
    (void)hart;
    assume(false);
    __builtin_unreachable();
}

/* host_calls.c has these three. */
void host_view_load(struct hart *hart)
{
    (void)hart;
}

struct sbi_result pool_serve(struct hart *hart)
{
    return sbi_value(hart->id);
}

struct sbi_result keystone_serve(struct hart *hart)
{
    return sbi_value(hart->id);
}

/* So has a crossing, which is too large to follow at each of the places that make one. */
struct sbi_result any_answer(struct hart *hart, unsigned compartment, union message *message,
                             uint64_t event);
struct sbi_result any_answer(struct hart *hart, unsigned compartment, union message *message,
                             uint64_t event)
{
    prove(compartment < platform.compartment_count);
    crossing_enter(message, event, hart, 0, 0, 0);
    return message->reply.result;
}

/* And so have these two. */
struct hart *any_hart(uint64_t id);
struct hart *any_hart(uint64_t id)
{
    (void)id;
    return any_bool() ? hart_at(1) : NULL;
}

void any_request(struct hart *hart, uint32_t set);
void any_request(struct hart *hart, uint32_t set)
{
    prove(hart == hart_at(0) && set < BIT(platform.hart_count));
}

/* Serving an interrupt is among the traps. Meanwhile the other harts may answer. */
void any_poll(struct hart *hart);
void any_poll(struct hart *hart)
{
    prove(hart == hart_at(0));
    for (unsigned i = 0; i < HARTS_MAX; i++)
        hart_at(i)->mail = any_word();
}

static struct hart *choose_state(void)
{
    make_any(platform);
    make_any(hart_slots);
    assume(platform.hart_count >= 1 && platform.hart_count <= HARTS_MAX);
    assume(platform.compartment_count >= 1 && platform.compartment_count <= COMPARTMENTS_MAX);
    for (unsigned i = 0; i < HARTS_MAX; i++) {
        struct hart *hart = hart_at(i);

        hart->index = i;
        hart->doorbell = any_bool() ? &doorbell : NULL;
        hart->deadline = any_bool() ? &timer : NULL;
        hart->clock = &timer;
        hart->units = &host_units[i];
    }
    return hart_at(0);
}

THEOREM(any_other_call)
{
    struct hart *hart = choose_state();

    for_example(hart->registers[REG_A7] == SBI_PMU);
    sbi_serve(hart);
    can_happen(crossings > 2);
}

THEOREM(any_mail)
{
    struct hart *hart = choose_state();
    struct hart *found = hart_find(any_word());

    prove(!found || (found->index < platform.hart_count && found == hart_at(found->index)));
    mailbox_request(hart, any_below(BIT(platform.hart_count)));
    can_happen(found == hart_at(2) && crossings == 2);
}

THEOREM(any_other_trap)
{
    trap_serve(choose_state(), any_word());
    can_happen(crossings == 1);
}

THEOREM(any_crossing)
{
    struct hart *hart = choose_state();
    union message message = {0};
    unsigned compartment = any_word();

    assume(compartment < platform.compartment_count);
    compartment_enter(hart, compartment, &message, any_word());
    can_happen(crossings == 2 && compartment == 1);
}
