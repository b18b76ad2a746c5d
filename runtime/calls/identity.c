/* SPDX-License-Identifier: BSD-2-Clause */
/* Numbers, groups, sessions and users. A change of user holds inside the enclave only. */
#include "runtime/calls/table.h"
#include "runtime/memory/heap.h"

#define UNCHANGED UINT32_MAX
#define OWN       (current->process->has)

SERVE(getpid, "", process_id(current->process));
SERVE(getppid, "", process_parent_id(current->process));
SERVE(gettid, "", thread_id(current));
SERVE(getpgid, "d", process_find((int)a[0]) ? process_find((int)a[0])->has.group_id : -ESRCH);
SERVE(getsid, "d", process_find((int)a[0]) ? process_find((int)a[0])->has.session_id : -ESRCH);

static const struct process *member_of(int group)
{
    PROCESS_EACH (process)
        if (process->has.group_id == group)
            return process;
    return NULL;
}

static long set_group(int id, int group)
{
    struct process *process = process_find(id);

    if (group < 0)
        return -EINVAL;
    if (!process || (process != current->process && process->parent != current->process))
        return -ESRCH;
    if (process != current->process && process->has_executed &&
        process->has.session_id == OWN.session_id)
        return -EACCES;
    group = group ? group : process_id(process);

    const struct process *member = group == process_id(process) ? process : member_of(group);

    if (process->has.session_id != OWN.session_id ||
        process->has.session_id == process_id(process) || !member ||
        member->has.session_id != OWN.session_id)
        return -EPERM;
    process->has.group_id = group;
    return 0;
}
SERVE(setpgid, "dd", set_group((int)a[0], (int)a[1]));

static long start_session(void)
{
    int id = process_id(current->process);

    return member_of(id) ? -EPERM : (OWN.group_id = OWN.session_id = id);
}
SERVE(setsid, "", start_session());

SERVE(getuid, "", OWN.user.real);
SERVE(geteuid, "", OWN.user.effective);
SERVE(getgid, "", OWN.group.real);
SERVE(getegid, "", OWN.group.effective);

static long tell_all(const struct identity *identity, const uint64_t *a)
{
    const uint32_t values[] = {identity->real, identity->effective, identity->saved};

    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (user_write(a[i], &values[i], sizeof(*values)) < 0)
            return -EFAULT;
    return 0;
}
SERVE(getresuid, "xxx", tell_all(&OWN.user, a));
SERVE(getresgid, "xxx", tell_all(&OWN.group, a));

static long set_all(struct identity *identity, uint32_t real, uint32_t effective, uint32_t saved)
{
    uint32_t *const fields[] = {&identity->real, &identity->effective, &identity->saved};
    const uint32_t values[] = {real, effective, saved};

    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (!is_root() && values[i] != UNCHANGED && values[i] != identity->real &&
            values[i] != identity->effective && values[i] != identity->saved)
            return -EPERM;
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i] != UNCHANGED)
            *fields[i] = values[i];
    return 0;
}
SERVE(setresuid, "ddd", set_all(&OWN.user, a[0], a[1], a[2]));
SERVE(setresgid, "ddd", set_all(&OWN.group, a[0], a[1], a[2]));

static long set_one(struct identity *identity, uint32_t value)
{
    return value == UNCHANGED ? -EINVAL
                              : set_all(identity, is_root() ? value : UNCHANGED, value,
                                        is_root() ? value : UNCHANGED);
}
SERVE(setuid, "d", set_one(&OWN.user, a[0]));
SERVE(setgid, "d", set_one(&OWN.group, a[0]));

static long set_two(struct identity *identity, uint32_t real, uint32_t effective)
{
    bool saves = real != UNCHANGED || (effective != UNCHANGED && effective != identity->real);

    if (!is_root() && real != UNCHANGED && real != identity->real && real != identity->effective)
        return -EPERM;
    return set_all(identity, real, effective,
                   !saves                   ? UNCHANGED
                   : effective == UNCHANGED ? identity->effective
                                            : effective);
}
SERVE(setreuid, "dd", set_two(&OWN.user, a[0], a[1]));
SERVE(setregid, "dd", set_two(&OWN.group, a[0], a[1]));

static long tell_groups(int capacity, uint64_t address)
{
    size_t count = current->process->group_count;

    if (capacity < 0 || (capacity > 0 && (size_t)capacity < count))
        return -EINVAL;
    return capacity > 0 &&
                   user_write(address, current->process->groups, count * sizeof(uint32_t)) < 0
               ? -EFAULT
               : (long)count;
}
SERVE(getgroups, "dx", tell_groups((int)a[0], a[1]));

static long set_groups(unsigned count, uint64_t address)
{
    if (!is_root() || count > GROUPS_MAX)
        return is_root() ? -EINVAL : -EPERM;

    uint32_t *groups = heap_take(count * sizeof(*groups));
    long result = groups ? user_read(groups, address, count * sizeof(*groups)) : -ENOMEM;

    heap_give(result < 0 ? groups : current->process->groups);
    if (result < 0)
        return result;
    current->process->groups = groups;
    current->process->group_count = count;
    return 0;
}
SERVE(setgroups, "dx", set_groups(a[0], a[1]));
