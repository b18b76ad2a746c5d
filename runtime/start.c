/* SPDX-License-Identifier: BSD-2-Clause */
/* From the launch image, which is measured and so needs no checks, to the program's entry. */
#include <linux/auxvec.h>

#include "runtime/clock.h"
#include "runtime/files/path.h"
#include "runtime/files/wait.h"
#include "runtime/memory/frames.h"
#include "runtime/memory/space.h"
#include "runtime/memory/user.h"
#include "runtime/process.h"
#include "runtime/random.h"
#include "runtime/services.h"
#include "runtime/signals.h"

#define PROGRAM_HEADER_SIZE 56

struct machine machine;
uint64_t registers[REGISTERS];

static void require_memory(bool had)
{
    if (!had)
        machine_exit(ENDED_TOO_LARGE);
}

/* The program runs in the frames that it was measured in. */
static void map_segment(const struct launch_segment *segment)
{
    uint8_t *frames = (uint8_t *)machine.manifest + segment->offset;
    uint64_t stored_end = segment->address + segment->stored;

    require_memory(regions_have_room());
    if (segment->stored > 0)
        regions_set(segment->address, stored_end, segment->protection | REGION_FILE);
    for (uint64_t done = 0; done < segment->stored; done += LAUNCH_PAGE)
        require_memory(page_place(segment->address + done, frames + done, segment->protection));
    if (segment->stored < segment->size)
        require_memory(
            space_map(stored_end, segment->address + segment->size, segment->protection));
    space_set_heap(segment->address + segment->size);
}

static void map_signal_return(void)
{
    /* li a7, __NR_rt_sigreturn; ecall. Unwinders know a signal frame by these very words. */
    static const uint32_t code[] = {0x08B00893, 0x00000073};
    void *frame = frames_take_at_start(LAUNCH_PAGE);

    memcpy(frame, code, sizeof(code));
    regions_set(SIGNAL_RETURN_PAGE, USER_END, PROT_READ | PROT_EXEC | REGION_FILE);
    require_memory(page_place(SIGNAL_RETURN_PAGE, frame, PROT_READ | PROT_EXEC));
}

static const char *skip_strings(const char *text, size_t count)
{
    while (count-- > 0)
        text += strlen(text) + 1;
    return text;
}

static uint64_t put(uint64_t address, const void *bytes, size_t size)
{
    require_memory(user_write(address, bytes, size) == 0);
    return address + size;
}

/* A string's address on the stack is its address here plus `distance`. */
static uint64_t put_pointers(uint64_t address, const char *text, size_t count, uint64_t distance)
{
    for (; count > 0; count--, text = skip_strings(text, 1))
        address = put(address, &(uint64_t){(uintptr_t)text + distance}, sizeof(uint64_t));
    return put(address, &(uint64_t){0}, sizeof(uint64_t));
}

static uint64_t build_stack(const struct launch_manifest *manifest, const char *arguments)
{
    const char *environment = skip_strings(arguments, manifest->argument_count);
    size_t text_size = skip_strings(environment, manifest->environment_count) - arguments;
    uint8_t random[16] = {0};
    uint64_t text = STACK_TOP - sizeof(uint64_t) - text_size;
    const uint64_t auxiliary[][2] = {
        {AT_PHDR, manifest->program_headers},
        {AT_PHENT, PROGRAM_HEADER_SIZE},
        {AT_PHNUM, manifest->program_header_count},
        {AT_ENTRY, manifest->entry},
        {AT_PAGESZ, LAUNCH_PAGE},
        {AT_CLKTCK, CLOCK_TICKS},
        {AT_HWCAP, process.capabilities},
        {AT_UID, process.user},
        {AT_EUID, process.user},
        {AT_GID, process.group},
        {AT_EGID, process.group},
        {AT_SECURE, 0},
        {AT_EXECFN, text},
        {AT_RANDOM, text - sizeof(random)},
        {AT_NULL, 0},
    };
    size_t words = manifest->argument_count + manifest->environment_count + 3;
    uint64_t top = (text - sizeof(random) - sizeof(auxiliary) - words * sizeof(uint64_t)) & -16UL;
    uint64_t next = put(top, &manifest->argument_count, sizeof(uint64_t));

    next = put_pointers(next, arguments, manifest->argument_count, text - (uintptr_t)arguments);
    next =
        put_pointers(next, environment, manifest->environment_count, text - (uintptr_t)arguments);
    put(next, auxiliary, sizeof(auxiliary));
    random_fill(random, sizeof(random));
    put(put(text - sizeof(random), random, sizeof(random)), arguments, text_size);
    return top;
}

static void greet_host(const char *program)
{
    struct greeting greeting;

    host_require(host_call(HOST_GREET, 0, 0) == 0);
    host_copy_in(&greeting, host->data, sizeof(greeting));
    host_require(greeting.nonce_size <= sizeof(greeting.nonce));
    path_init();
    clock_init(greeting.tick_rate);
    process_init(&greeting, program);
    if (greeting.wants_report)
        services_answer_nonce(greeting.nonce, greeting.nonce_size);
}

void runtime_start(void)
{
    const struct launch_manifest *manifest = machine.manifest;
    const struct launch_segment *segments = (const void *)(manifest + 1);
    const struct launch_file *files = (const void *)(segments + manifest->segment_count);
    const char *arguments = (const char *)(files + manifest->file_count);

    host_init();
    signals_init();
    random_init();
    frames_init();
    regions_init();
    files_init();
    epoll_init();
    greet_host(arguments);
    builtins_init(files, manifest->file_count,
                  skip_strings(arguments, manifest->argument_count + manifest->environment_count));
    map_signal_return();
    for (size_t i = 0; i < manifest->segment_count; i++)
        map_segment(&segments[i]);
    require_memory(
        space_map(STACK_TOP - STACK_SIZE, STACK_TOP, PROT_READ | PROT_WRITE | REGION_LAZY));
    registers[SP] = build_stack(manifest, arguments);
    registers[PC] = manifest->entry;
    machine_flush_pages();
    machine_flush_code();
}
