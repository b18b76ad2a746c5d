/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/process.h"

#include <asm-generic/resource.h>
#include <linux/prctl.h>
#include <linux/sysinfo.h>
#include <linux/utsname.h>

#include "runtime/clock.h"
#include "runtime/host.h"
#include "runtime/memory/frames.h"
#include "runtime/memory/space.h"
#include "runtime/memory/user.h"

#define EXTENSION(letter) (1UL << ((letter) - 'A'))
#define RV64GC                                                                                     \
    (EXTENSION('I') | EXTENSION('M') | EXTENSION('A') | EXTENSION('F') | EXTENSION('D') |          \
     EXTENSION('C'))

#define PERMISSIONS      0777
#define DEFAULT_PRIORITY 20

/* Keys and values of riscv_hwprobe. */
enum {
    PROBE_BASE = 3,
    PROBE_EXTENSIONS = 4,
    PROBED_IMA = 1,
    PROBED_FDC = 3,
    PROBED_V = 4
};

struct process process;

void process_init(const struct greeting *greeting, const char *program)
{
    const char *slash = strrchr(program, '/');
    const char *name = slash ? slash + 1 : program;
    bool vectors = greeting->has_vectors && machine.vector_state_size != 0;

    process = (struct process){
        .user = greeting->user,
        .group = greeting->group,
        .umask = greeting->umask & PERMISSIONS,
        .capabilities = RV64GC | (vectors ? EXTENSION('V') : 0),
    };
    memcpy(process.name, name, strnlen(name, sizeof(process.name) - 1));
}

void process_crash(uint32_t ending, uint64_t cause, uint64_t address)
{
    if (machine.debug)
        host_call(HOST_CRASH, 0, cause, registers[PC], address);
    machine_exit(ending);
}

/* The limits are fixed. Asking for others succeeds where they would be no higher. */
static long limit(unsigned resource, uint64_t wanted, uint64_t earlier)
{
    uint64_t value = resource == RLIMIT_STACK ? STACK_SIZE : UINT64_MAX;
    uint64_t pair[2] = {0};

    if (resource >= RLIM_NLIMITS)
        return -EINVAL;
    if (resource == RLIMIT_NOFILE)
        value = SLOTS;
    if (wanted && user_read(pair, wanted, sizeof(pair)) < 0)
        return -EFAULT;
    if (pair[0] > value)
        return -EPERM;
    return user_write_optional(earlier, (uint64_t[]){value, value}, sizeof(pair));
}

static long write_system(uint64_t address)
{
    struct sysinfo system;

    memset(&system, 0, sizeof(system));
    system.uptime = clock_now() / NANOSECONDS;
    system.totalram = machine.memory_size;
    system.freeram = frames_left() * LAUNCH_PAGE;
    system.procs = 1;
    system.mem_unit = 1;
    return user_write(address, &system, sizeof(system));
}

static long write_kernel_name(uint64_t address)
{
    static const struct new_utsname name = {"Linux",  "localhost", "6.1.0",
                                            "DORAMI", "riscv64",   "(none)"};

    return user_write(address, &name, sizeof(name));
}

static long control(int option, uint64_t address)
{
    char name[sizeof(process.name)] = {0};

    if (option == PR_GET_NAME)
        return user_write(address, process.name, sizeof(process.name));
    if (option != PR_SET_NAME)
        return option == PR_SET_DUMPABLE || option == PR_SET_NO_NEW_PRIVS ? 0 : -EINVAL;
    if (user_read_string(name, address, sizeof(name) - 1) == -EFAULT)
        return -EFAULT;
    memcpy(process.name, name, sizeof(name));
    return 0;
}

static long probe_hardware(uint64_t address, uint64_t count)
{
    for (int64_t pair[2]; count > 0; count--, address += sizeof(pair)) {
        if (user_read(pair, address, sizeof(pair)) < 0)
            return -EFAULT;
        pair[1] = 0;
        if (pair[0] == PROBE_BASE)
            pair[1] = PROBED_IMA;
        else if (pair[0] == PROBE_EXTENSIONS)
            pair[1] = PROBED_FDC | (process.capabilities & EXTENSION('V') ? PROBED_V : 0);
        else
            pair[0] = -1;
        if (user_write(address, pair, sizeof(pair)) < 0)
            return -EFAULT;
    }
    return 0;
}

static long change_umask(uint32_t mask)
{
    uint32_t old = process.umask;

    process.umask = mask & PERMISSIONS;
    host_call(HOST_UMASK, 0, process.umask);
    return old;
}

/* Succeeds if none of `count` identities would change. */
static long keep_identity(uint32_t identity, const uint64_t *wanted, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if ((uint32_t)wanted[i] != identity && (uint32_t)wanted[i] != UINT32_MAX)
            return -EPERM;
    return 0;
}

static long write_each(uint32_t value, const uint64_t *addresses, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (user_write_optional(addresses[i], &value, sizeof(value)) < 0)
            return -EFAULT;
    return 0;
}

static long serve_identity(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_getpid:
    case __NR_gettid:
    case __NR_getpgid:
    case __NR_getsid:
    case __NR_set_tid_address:
        return PROCESS_ID;
    case __NR_getppid:
        return 1;
    case __NR_getuid:
    case __NR_geteuid:
        return process.user;
    case __NR_getgid:
    case __NR_getegid:
        return process.group;
    case __NR_getresuid:
    case __NR_getresgid:
        return write_each(number == __NR_getresuid ? process.user : process.group, a, 3);
    case __NR_setuid:
    case __NR_setgid:
        return keep_identity(number == __NR_setuid ? process.user : process.group, a, 1);
    case __NR_setreuid:
    case __NR_setregid:
        return keep_identity(number == __NR_setreuid ? process.user : process.group, a, 2);
    case __NR_setresuid:
    case __NR_setresgid:
        return keep_identity(number == __NR_setresuid ? process.user : process.group, a, 3);
    case __NR_setsid:
        return -EPERM;
    case __NR_getgroups:
    case __NR_setgroups:
    case __NR_setpgid:
        return 0;
    default:
        return NOT_SERVED;
    }
}

long process_system_call(uint64_t number, const uint64_t *a)
{
    switch (number) {
    case __NR_exit:
    case __NR_exit_group:
        machine_exit(ENDED_BY_EXIT | (uint8_t)a[0]);
    case __NR_prlimit64:
        return limit(a[1], a[2], a[3]);
    case __NR_getrlimit:
        return limit(a[0], 0, a[1]);
    case __NR_setrlimit:
        return limit(a[0], a[1], 0);
    case __NR_sysinfo:
        return write_system(a[0]);
    case __NR_uname:
        return write_kernel_name(a[0]);
    case __NR_prctl:
        return control((int)a[0], a[1]);
    case NR_RISCV_HWPROBE:
        return probe_hardware(a[0], a[1]);
    case __NR_umask:
        return change_umask(a[0]);
    case __NR_sched_getaffinity:
        if ((uint32_t)a[1] < sizeof(uint64_t))
            return -EINVAL;
        return user_write(a[2], &(uint64_t){1}, sizeof(uint64_t)) < 0 ? -EFAULT
                                                                      : (long)sizeof(uint64_t);
    case __NR_getcpu:
        return write_each(0, a, 2);
    case __NR_getpriority:
        return DEFAULT_PRIORITY;
    case __NR_wait4:
    case __NR_waitid:
        return -ECHILD;
    case __NR_sched_yield:
    case __NR_set_robust_list:
        return 0;
    /* glibc tries this in every program, and does without: not worth a notice. */
    case __NR_rseq:
        return -ENOSYS;
    default:
        return serve_identity(number, a);
    }
}
