/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/serve/machine.h"

#include <endian.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/hwprobe.h"

#define TICK_RATE_FILE "/sys/firmware/devicetree/base/cpus/timebase-frequency"
#define HWCAP_VECTORS  (1UL << ('V' - 'A'))
#define USUAL_UMASK    022

uint64_t this_machine_tick_rate(void)
{
    int file = open(TICK_RATE_FILE, O_RDONLY | O_CLOEXEC);
    uint32_t cells[2];

    if (file < 0)
        return 0;

    bool is_one_cell = read(file, cells, sizeof(cells)) == sizeof(cells[0]);

    close(file);
    return is_one_cell ? be32toh(cells[0]) : 0;
}

bool this_machine_has_vectors(void)
{
    return getauxval(AT_HWCAP) & HWCAP_VECTORS;
}

bool this_machine_has_fast_misaligned(void)
{
    int64_t pair[] = {PROBE_PERFORMANCE, 0};

#ifdef __riscv
    syscall(NR_RISCV_HWPROBE, pair, 1L, 0L, NULL, 0L);
#endif
    return (pair[1] & PROBED_MISALIGNED_MASK) == PROBED_FAST;
}

unsigned this_machine_harts(void)
{
    cpu_set_t set;

    return sched_getaffinity(0, sizeof(set), &set) == 0 ? CPU_COUNT(&set) : 1;
}

uint32_t this_machine_umask(const struct dorami_enclave *enclave)
{
    if (!(enclave->options.flags & DORAMI_OWN_PROCESS))
        return USUAL_UMASK;

    mode_t mask = umask(USUAL_UMASK);

    umask(mask);
    return mask;
}
