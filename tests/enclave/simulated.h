/* SPDX-License-Identifier: BSD-2-Clause */
/* Put before each file of the runtime, so that the simulator can zero all of its variables. */
#ifndef TESTS_ENCLAVE_SIMULATED_H
#define TESTS_ENCLAVE_SIMULATED_H

#pragma clang section bss = "runtime_data"

#endif
