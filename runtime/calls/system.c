/* SPDX-License-Identifier: BSD-2-Clause */
/* What a program can learn of its machine, and prctl. */
#include <linux/prctl.h>
#include <linux/sysinfo.h>
#include <linux/utsname.h>

#include "runtime/calls/table.h"
#include "runtime/kinds/devices.h"
#include "runtime/programs/stack.h"

#define GETRANDOM_FLAGS 7
#define PERSONALITY_ASK UINT32_MAX

static const struct new_utsname kernel_name = {"Linux",  "localhost", "6.1.0",
                                               "DORAMI", "riscv64",   "(none)"};

SERVE(uname, "x", user_write(a[0], &kernel_name, sizeof(kernel_name)));
SERVE(personality, "x", (uint32_t)a[0] && (uint32_t)a[0] != PERSONALITY_ASK ? -EINVAL : 0);
SERVE(sethostname, "sd", -EPERM);
SERVE(getcpu, "xx",
      user_write_optional(a[0], &cpu->index, sizeof(int)) < 0
          ? -EFAULT
          : user_write_optional(a[1], &(int){0}, sizeof(int)));

static long give_random(struct io io, unsigned flags)
{
    return flags & ~GETRANDOM_FLAGS ? -EINVAL : device_give_random(&io);
}
SERVE(getrandom, "xlx", give_random(io_user(a[0], a[1]), a[2]));

static long describe_system(uint64_t address)
{
    struct sysinfo system;

    memset(&system, 0, sizeof(system));
    system.uptime = clock_now() / NANOSECONDS;
    system.totalram = machine.memory_size;
    system.freeram = frames_available() * PAGE_SIZE;
    system.procs = threads_count();
    system.mem_unit = 1;
    return user_write(address, &system, sizeof(system));
}
SERVE(sysinfo, "x", describe_system(a[0]));

static long probe_hardware(uint64_t address, uint64_t count, unsigned flags)
{
    bool has_vectors = stack_capabilities() >> ('V' - 'A') & 1;

    for (int64_t pair[2]; count > 0 && !flags; count--, address += sizeof(pair)) {
        if (user_read(pair, address, sizeof(pair)) < 0)
            return -EFAULT;
        pair[1] = 0;
        if (pair[0] == PROBE_BASE)
            pair[1] = PROBED_IMA;
        else if (pair[0] == PROBE_EXTENSIONS)
            pair[1] =
                PROBED_FDC | (has_vectors ? PROBED_V : 0) | (machine.has_zbb ? PROBED_ZBB : 0);
        else if (pair[0] == PROBE_PERFORMANCE)
            pair[1] = machine.has_fast_misaligned ? PROBED_FAST : 0;
        else
            pair[0] = -1;
        if (user_write(address, pair, sizeof(pair)) < 0)
            return -EFAULT;
    }
    return flags ? -EINVAL : 0;
}
SERVE(riscv_hwprobe, "xlxxx", probe_hardware(a[0], a[1], a[4]));

static long set_name(uint64_t address)
{
    char name[TASK_NAME] = {0};

    if (user_read_string(name, address, TASK_NAME - 1) == -EFAULT)
        return -EFAULT;
    memcpy(current->name, name, TASK_NAME);
    if (thread_id(current) == process_id(current->process))
        memcpy(current->process->name, name, TASK_NAME);
    return 0;
}

static long control(int option, uint64_t value)
{
    struct process *process = current->process;

    switch (option) {
    case PR_SET_NAME:
        return set_name(value);
    case PR_GET_NAME:
        return user_write(value, current->name, TASK_NAME);
    case PR_SET_PDEATHSIG:
        return value > SIGNALS ? -EINVAL : (process->parent_death_signal = (int)value, 0);
    case PR_GET_PDEATHSIG:
        return user_write(value, &process->parent_death_signal, sizeof(int));
    case PR_SET_CHILD_SUBREAPER:
        process->is_reaper = value;
        return 0;
    case PR_GET_CHILD_SUBREAPER:
        return user_write(value, &(int){process->is_reaper}, sizeof(int));
    case PR_SET_DUMPABLE:
        return value > 1 ? -EINVAL : (process->has.is_undumpable = !value, 0);
    case PR_GET_DUMPABLE:
        return !process->has.is_undumpable;
    case PR_SET_NO_NEW_PRIVS:
        return value != 1 ? -EINVAL : (process->has.gains_no_privileges = true, 0);
    case PR_GET_NO_NEW_PRIVS:
        return process->has.gains_no_privileges;
    default:
        return -EINVAL;
    }
}
SERVE(prctl, "dx", control((int)a[0], a[1]));
