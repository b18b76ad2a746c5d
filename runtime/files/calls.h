/* SPDX-License-Identifier: BSD-2-Clause */
/* The system calls on files, by subject. */
#ifndef RUNTIME_FILES_CALLS_H
#define RUNTIME_FILES_CALLS_H

#include <stdint.h>

long control_system_call(uint64_t number, const uint64_t *a);
long epoll_system_call(uint64_t number, const uint64_t *a);
long io_system_call(uint64_t number, const uint64_t *a);
long names_system_call(uint64_t number, const uint64_t *a);
long poll_system_call(uint64_t number, const uint64_t *a);
long socket_system_call(uint64_t number, const uint64_t *a);
long status_system_call(uint64_t number, const uint64_t *a);

#endif
