/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef LOADER_FETCH_TEST_H
#define LOADER_FETCH_TEST_H

/* How far before a page boundary the test starts. */
#define FETCH_TEST_LEAD 64

#ifndef __ASSEMBLER__
#include <stdbool.h>
#include <stdint.h>

/* Writes pmpcfg0 just before fetch_test_page, and says whether the very next fetch was denied. */
bool fetch_test(uint64_t config);
extern const uint8_t fetch_test_page[];
#endif

#endif
