/* SPDX-License-Identifier: BSD-2-Clause */
/* What the system's files in /proc and /sys say, in Linux's formats. */
#include "runtime/systems/proc.h"

WRITER(write_memory)
{
    text_add(text,
             "MemTotal:       %8lu kB\nMemFree:        %8lu kB\nMemAvailable:   %8lu kB\n"
             "Buffers:               0 kB\nCached:         %8lu kB\nSwapTotal:             0 kB\n"
             "SwapFree:              0 kB\n",
             machine.memory_size / 1024, frames_left() * KIB_A_PAGE,
             frames_available() * KIB_A_PAGE, (frames_available() - frames_left()) * KIB_A_PAGE);
}

WRITER(write_processors)
{
    for (unsigned i = 0; i < cpu_count; i++)
        text_add(text, "processor\t: %u\nhart\t\t: %u\nisa\t\t: rv64imafdc%s\nmmu\t\t: sv39\n\n", i,
                 i, machine.vector_size ? "v" : "");
}

WRITER(write_processor_range)
{
    text_add(text, cpu_count > 1 ? "0-%u\n" : "%u\n", cpu_count - 1);
}

WRITER(write_system_stat)
{
    long now = clock_now();

    text_add(text, "cpu  0 0 0 %ld 0 0 0 0 0 0\n", now / TICK * cpu_count);
    for (unsigned i = 0; i < cpu_count; i++)
        text_add(text, "cpu%u 0 0 0 %ld 0 0 0 0 0 0\n", i, now / TICK);
    text_add(text, "btime %ld\n", (clock_real() - now) / NANOSECONDS);
}

WRITER(write_uptime)
{
    long ticks = clock_now() / TICK;

    text_add(text, "%ld.%02ld 0.00\n", ticks / CLOCK_TICKS, ticks % CLOCK_TICKS);
}

WRITER(write_load)
{
    text_add(text, "0.00 0.00 0.00 1/%lu %d\n", threads_count(), process_id(process));
}

const struct proc_file proc_system_files[] = {
    {"/proc/meminfo", write_memory, NULL},
    {"/proc/cpuinfo", write_processors, NULL},
    {"/proc/mounts", proc_write_mounts, NULL},
    {"/proc/stat", write_system_stat, NULL},
    {"/proc/uptime", write_uptime, NULL},
    {"/proc/loadavg", write_load, NULL},
    {"/proc/sys/fs/pipe-max-size", NULL, "1048576\n"},
    {"/proc/sys/kernel/ngroups_max", NULL, "65536\n"},
    {"/proc/sys/kernel/pid_max", NULL, "4194304\n"},
    {"/proc/sys/vm/max_map_count", NULL, "65530\n"},
    {"/proc/sys/vm/overcommit_memory", NULL, "1\n"},
    {"/sys/devices/system/cpu/online", write_processor_range, NULL},
    {"/sys/devices/system/cpu/possible", write_processor_range, NULL},
    {"/sys/devices/system/cpu/present", write_processor_range, NULL},
    {NULL, NULL, NULL},
};
