/* SPDX-License-Identifier: BSD-2-Clause */
/* An honest disk that loses power, fills up or fails. */
#include "tests/vault/cases.h"

#define STEPS      120
#define EVENTS_MAX 4096

/* The digest after each step. */
static uint64_t states[STEPS + 1];
static unsigned step;
static unsigned synced_step;

static struct event {
    uint32_t block;
    unsigned step;
    unsigned synced_step;
    uint8_t bytes[VAULT_BLOCK_SIZE];
} events[EVENTS_MAX];
static size_t event_count;

static void record(uint32_t block, const void *bytes)
{
    CHECK(event_count < EVENTS_MAX);
    events[event_count] = (struct event){block, step, synced_step, {0}};
    if (bytes)
        memcpy(events[event_count].bytes, bytes, VAULT_BLOCK_SIZE);
    event_count++;
}

/* Stops early once the vault has given up. */
static void run_steps(bool reopens)
{
    struct vault_attributes attributes;

    synced_step = 0;
    states[0] = digest_model();
    for (step = 1; step <= STEPS; step++) {
        model_step();
        states[step] = digest_model();
        if (model_random(6) == 0 && vault_sync(rig.vault) == VAULT_OK)
            synced_step = step;
        if (reopens && synced_step == step && step % 3 == 0) {
            OK(rig_open());
            model_reopen();
        }
        if (vault_describe(rig.vault, VAULT_ROOT, &attributes) != VAULT_OK)
            return;
    }
    step = STEPS;
}

static void check_recovery(unsigned oldest, unsigned newest)
{
    uint64_t digest;

    OK(rig_open());
    OK(digest_vault(&digest));
    while (oldest <= newest && states[oldest] != digest)
        oldest++;
    CHECK(oldest <= newest);
    rig_create(VAULT_ROOT, "afterwards", VAULT_LINK);
    OK(vault_sync(rig.vault));
    audit();
}

static void start(unsigned seed, unsigned steps)
{
    OK(rig_format());
    model_start(seed);
    while (steps--)
        model_step();
    OK(vault_sync(rig.vault));
}

/* A write may be lost, whole, or torn at any byte or by sectors. */
static void land_by_chance(const struct event *event)
{
    uint8_t bytes[VAULT_BLOCK_SIZE];
    unsigned fate = model_random(4);

    disk_get(&rig.disk, event->block, bytes);
    if (fate < 2)
        memcpy(bytes, event->bytes, fate ? sizeof(bytes) : model_random(sizeof(bytes)));
    for (size_t at = 0; fate == 2 && at < sizeof(bytes); at += 512)
        if (model_random(2))
            memcpy(bytes + at, event->bytes + at, 512);
    disk_put(&rig.disk, event->block, bytes);
}

static void crash_everywhere(struct disk *durable)
{
    for (size_t last = 0, first = 0; last < event_count; last++) {
        /* The crash may come as late as just before the next event. */
        unsigned oldest = last + 1 < event_count ? events[last + 1].synced_step : synced_step;

        for (; events[last].block == SYNC_EVENT && first <= last; first++)
            if (first < last)
                disk_put(durable, events[first].block, events[first].bytes);
        /* A kill, a disk that wrote the last block first, and two by chance. */
        for (unsigned kind = 0; kind < (first > last ? 1 : 4); kind++) {
            disk_copy(&rig.disk, durable);
            for (size_t i = kind == 1 ? last : first; i <= last; i++)
                if (kind < 2)
                    disk_put(&rig.disk, events[i].block, events[i].bytes);
                else
                    land_by_chance(&events[i]);
            check_recovery(oldest, oldest > events[last].step ? oldest : events[last].step);
        }
    }
}

CASE(a_crash_at_any_write_keeps_what_was_synced)
{
    static struct disk durable;

    for (unsigned seed = 0; seed < 4 * effort; seed++) {
        start(seed, 150);
        disk_copy(&durable, &rig.disk);
        event_count = 0;
        rig.listener = record;
        run_steps(true);
        rig.listener = NULL;
        CHECK(event_count > STEPS);
        crash_everywhere(&durable);
    }
}

CASE(a_crash_while_an_older_header_is_replaced_keeps_what_was_synced)
{
    static struct disk durable;
    static uint8_t stale[VAULT_BLOCK_SIZE];

    for (uint32_t header = 0; header < 2; header++) {
        OK(rig_format());
        disk_get(&rig.disk, header, stale);
        start(header, 40);
        disk_put(&rig.disk, header, stale);
        disk_copy(&durable, &rig.disk);
        event_count = step = synced_step = 0;
        states[0] = digest_model();
        rig.listener = record;
        OK(rig_open());
        OK(vault_release(rig.vault, rig_create(VAULT_ROOT, NULL, VAULT_FILE)));
        OK(vault_sync(rig.vault));
        rig.listener = NULL;
        crash_everywhere(&durable);
    }
}

/* Gives false once the fault comes too late to be met. */
static bool run_with_fault(uint64_t request, uint64_t count, uint64_t read)
{
    start(7, 0);
    model.allows_faults = true;
    rig.requests = rig.reads = 0;
    rig.first_fault = request;
    rig.fault_count = count;
    rig.failing_read = read;
    run_steps(false);

    bool was_met = read ? rig.reads >= read : rig.requests >= request;

    rig.fault_count = rig.failing_read = 0;
    /* A vault that carries on must have lost nothing. */
    if (vault_sync(rig.vault) == VAULT_OK)
        synced_step = step;
    check_recovery(synced_step, step);
    return was_met;
}

CASE(a_full_disk_at_any_write_keeps_what_was_synced)
{
    uint64_t request = 1;

    while (run_with_fault(request, 1, 0) && run_with_fault(request, UINT32_MAX, 0))
        request++;
    CHECK(request > STEPS / 2);
}

static unsigned reads_failed;

static void fail_each_read(unsigned seed)
{
    static struct disk disk;
    static struct model before;

    start(seed, 2000);
    disk_copy(&disk, &rig.disk);
    model_reopen();
    before = model;
    for (uint64_t read = 1, was_met = true; was_met; read++) {
        disk_copy(&rig.disk, &disk);
        OK(rig_open());
        model = before;
        model.allows_faults = true;
        rig.failing_read = rig.reads + read;
        for (step = 0; step < 400 && model.faults == 0; step++)
            model_step();
        was_met = rig.reads >= rig.failing_read;
        reads_failed += was_met;
        rig.failing_read = 0;
        states[0] = digest_model();
        if (vault_sync(rig.vault) != VAULT_OK) {
            model = before;
            states[0] = digest_model();
        }
        check_recovery(0, 0);
    }
}

CASE(a_failure_of_any_read_keeps_what_was_synced)
{
    for (unsigned seed = 0; seed < 6 * effort; seed++)
        fail_each_read(seed);
    CHECK(reads_failed > 12);
}

CASE(random_steps_on_a_small_disk_lose_nothing)
{
    rig.capacity = 160;
    start(5, 0);
    model.allows_faults = true;
    for (unsigned i = 1; i <= 8000 * effort; i++) {
        model_step();
        if (i % 1000 == 0)
            check_against_model();
    }
    CHECK(model.faults > 0);
    OK(vault_sync(rig.vault));
}

static uint64_t fill_up(const char *name)
{
    uint64_t file = rig_create(VAULT_ROOT, name, VAULT_FILE);
    uint64_t pages = 0;
    enum vault_status status;

    while ((status = vault_write_page(rig.vault, file, pages, "x", 1)) == VAULT_OK)
        pages++;
    CHECK(status == VAULT_FULL && vault_make_room(rig.vault) == VAULT_FULL);
    OK(vault_sync(rig.vault));
    return pages;
}

CASE(a_full_vault_can_be_emptied_and_filled_again)
{
    rig.capacity = 3000;
    OK(rig_format());
    for (unsigned round = 0; round < 3; round++) {
        CHECK(fill_up("large") > rig.capacity * 9 / 10);
        OK(rig_open());

        uint64_t file = rig_find(VAULT_ROOT, "large");

        OK(vault_resize(rig.vault, file, 2500 * VAULT_BLOCK_SIZE - 1));
        OK(vault_unlink(rig.vault, VAULT_ROOT, "large"));
        OK(vault_release(rig.vault, file));
        audit();
    }
}
