/* SPDX-License-Identifier: BSD-2-Clause */
/* Linux's riscv_hwprobe, which is newer than Debian 12's headers. */
#ifndef LIB_HWPROBE_H
#define LIB_HWPROBE_H

#define NR_RISCV_HWPROBE 258

enum probe_key {
    PROBE_BASE = 3,
    PROBE_EXTENSIONS = 4,
    PROBE_PERFORMANCE = 5
};

enum probed_base {
    PROBED_IMA = 1
};

enum probed_extensions {
    PROBED_FDC = 3,
    PROBED_V = 4,
    PROBED_ZBB = 16
};

enum probed_performance {
    PROBED_FAST = 3,
    PROBED_MISALIGNED_MASK = 7
};

#endif
