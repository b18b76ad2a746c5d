/* SPDX-License-Identifier: BSD-2-Clause */
/* An author's word that an enclave is one version of a named program. See docs/authors.md. */
#ifndef DORAMI_AUTHOR_H
#define DORAMI_AUTHOR_H

#include "report.h"

#define DORAMI_SIGNED_MAGIC 0x412D494D41524F44 /* "DORAMI-A" */

struct dorami_identity {
    uint8_t author[DORAMI_PUBLIC_KEY_SIZE];
    char name[64];    /* ends with a zero, and is padded with zeros */
    uint64_t version; /* below 2^32 */
};

/* What `dorami sign` writes. A signed enclave's reports have it in the last bytes of body.data. */
struct dorami_signed {
    uint64_t magic;
    uint64_t format; /* 1 */
    struct dorami_identity identity;
    uint8_t measurement[DORAMI_HASH_SIZE];
    uint8_t signature[DORAMI_SIGNATURE_SIZE]; /* the author's, of all the above */
};

#endif
