/* SPDX-License-Identifier: BSD-2-Clause */
/* From the launch image, which is measured and so needs no checks, to the first program. */
#include "runtime/calls/enclave.h"
#include "runtime/calls/table.h"
#include "runtime/calls/usage.h"
#include "runtime/files/descriptors.h"
#include "runtime/files/walk.h"
#include "runtime/machine/identity.h"
#include "runtime/machine/random.h"
#include "runtime/memory/heap.h"
#include "runtime/programs/clone.h"
#include "runtime/programs/exec.h"
#include "runtime/run.h"
#include "runtime/systems/granted.h"
#include "runtime/systems/places.h"
#include "runtime/systems/tls.h"

/* On the first processor's stack, which outlives the start. */
static const struct host_greeting *greeting;

static void require_memory(bool had)
{
    if (!had)
        machine_exit(ENDED_TOO_LARGE);
}

static void open_streams(void)
{
    for (unsigned i = 0; i < COUNT_OF(greeting->stream_flags); i++) {
        struct file *file =
            greeting->stream_flags[i] < 0 ? NULL : granted_stream(i, greeting->stream_flags[i]);

        if (file)
            require_memory(descriptor_set((int)i, file, false) >= 0);
    }
}

static long exec_path(const char *path, struct arguments *arguments)
{
    WALK(walk);
    long result = walk_to_program(&walk, path);

    return result < 0 ? result : exec_program(walk.entry, path, arguments);
}

/* As a shell would, on the PATH of the environment, which for a bundle always has one. */
static long exec_by_name(const char *name, const char *environment, struct arguments *arguments)
{
    char *path SCOPED(heap_give_at) = heap_take(PATH_SIZE);
    const char *folders = NULL;
    long result = -ENOENT;

    require_memory(path);
    for (size_t i = 0; i < arguments->environment_count && !folders;
         i++, environment = text_skip(environment, 1))
        if (strnlen(environment, 5) == 5 && memcmp(environment, "PATH=", 5) == 0)
            folders = environment + 5;
    if (strchr(name, '/') || !folders)
        return exec_path(name, arguments);
    for (size_t count = arguments->count; *folders && arguments->count == count;
         folders += *folders == ':') {
        struct text text = {path, PATH_SIZE, 0};

        for (; *folders && *folders != ':'; folders++)
            text_add(&text, "%c", *folders);
        text_add(&text, "%s%s", text.length ? "/" : "", name);

        long error = text.length < PATH_SIZE ? exec_path(path, arguments) : -ENOENT;

        if (error != -ENOENT && error != -ENOTDIR && (result = error) != -EACCES)
            break;
    }
    return result;
}

static void start_program(void)
{
    const struct launch_manifest *manifest = machine.manifest;
    struct places places = {.files = (const void *)(manifest + 1)};
    const char *working_folder = (const char *)(places.files + manifest->file_count);
    const char *strings = text_skip(working_folder, 1);
    const char *environment = text_skip(strings, manifest->argument_count);

    places.working_folder =
        manifest->flags & LAUNCH_CLOSED ? working_folder : greeting->working_folder;
    places.grants = text_skip(environment, manifest->environment_count);
    places.vault = text_skip(places.grants, manifest->grant_count);
    places.has_new_vault = greeting->has_new_vault;
    places.file_names = text_skip(places.vault, (manifest->flags & LAUNCH_VAULT) != 0);

    size_t size = places.grants - strings;
    struct arguments arguments = {heap_take_dirty(size), size, size, manifest->argument_count,
                                  manifest->environment_count};
    struct entry *program = places_build(&places);

    require_memory(arguments.bytes);
    memcpy(arguments.bytes, strings, size);
    open_streams();

    long result = program ? exec_program(program, strings, &arguments)
                          : exec_by_name(text_skip(places.file_names, manifest->file_count),
                                         environment, &arguments);

    heap_give(arguments.bytes);
    if (result < 0)
        machine_exit(result == -ENOMEM ? ENDED_TOO_LARGE : ENDED_WITHOUT_PROGRAM | -result);
}

static void start_thread(void *unused)
{
    (void)unused;
    scheduler_arrive();
    if (!current->process->program)
        start_program();
    run_program();
}

static void make_first_process(void)
{
    struct process *process = process_new(NULL);

    require_memory(process);
    process->space = space_new();
    process->descriptors = descriptors_copy(NULL);
    process->folders = heap_take(sizeof(*process->folders));
    require_memory(process->space && process->descriptors && process->folders);
    *process->folders = (struct folders){.holders = 1, .umask = greeting->umask};
    process->has.user = (struct identity){greeting->user, greeting->user, greeting->user};
    process->has.group = (struct identity){greeting->group, greeting->group, greeting->group};
    process->has.group_id = FIRST_PROCESS_ID;
    process->has.session_id = FIRST_PARENT_ID;
    usage_set_first_limits(process->has.limits);

    struct thread *thread = thread_new(process, start_thread);

    require_memory(thread);
    thread_wake(thread);
}

void runtime_start(void)
{
    struct host_greeting given;

    host_greet(&given);
    greeting = &given;
    identity_init(given.signature);
    random_init();
    frames_init();
    caches_init();
    calls_init();
    clone_init(start_thread);

    struct time_page *time_page = frame_take();

    require_memory(time_page && heap_init());
    clock_init(time_page, given.tick_rate);
    scheduler_init(given.cpus);
    machine.has_fast_misaligned = given.has_fast_misaligned;
    require_memory(stack_init(given.has_vectors));
    if (given.wants_report)
        enclave_answer_nonce(given.nonce, given.nonce_size);
    if (machine.manifest->flags & LAUNCH_TLS)
        tls_make_files();
    make_first_process();
    scheduler_run();
}
