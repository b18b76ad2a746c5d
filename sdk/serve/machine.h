/* SPDX-License-Identifier: BSD-2-Clause */
/* What an enclave is told of the machine and the process that host it. */
#ifndef SDK_SERVE_MACHINE_H
#define SDK_SERVE_MACHINE_H

#include "sdk/enclave.h"

/* Of the time CSR; 0 if unknown. */
uint64_t this_machine_tick_rate(void);
bool this_machine_has_vectors(void);
bool this_machine_has_fast_misaligned(void);
unsigned this_machine_harts(void);
uint32_t this_machine_umask(const struct dorami_enclave *enclave);

#endif
