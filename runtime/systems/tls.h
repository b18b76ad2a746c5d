/* SPDX-License-Identifier: BSD-2-Clause */
/* The key and the attested certificate of `dorami run --tls`. */
#ifndef RUNTIME_SYSTEMS_TLS_H
#define RUNTIME_SYSTEMS_TLS_H

/* Fills in the launch image's two blank files, if it has them, and turns them into PEM. */
void tls_make_files(void);

#endif
