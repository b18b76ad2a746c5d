/* SPDX-License-Identifier: BSD-2-Clause */
/* The host's signals while an enclave runs. */
#ifndef SDK_SERVE_SIGNALS_H
#define SDK_SERVE_SIGNALS_H

#include "sdk/enclave.h"

/* Keeps SIGPIPE from this thread and, with DORAMI_OWN_PROCESS, passes signals to the program. */
bool signals_take(struct dorami_enclave *enclave, sigset_t *earlier, struct dorami_error *error);
void signals_give_back(const struct dorami_enclave *enclave, const sigset_t *earlier);

#endif
