/* SPDX-License-Identifier: BSD-2-Clause */
/* What the verifier's public functions share. */
#ifndef SDK_VERIFY_VERIFY_H
#define SDK_VERIFY_VERIFY_H

#include <dorami/verify.h>

/* As dorami_verify_signed; `least` may be NULL. A certificate's report has a purpose of its own. */
unsigned verify_report(struct dorami_claims *claims, struct dorami_identity *found,
                       const void *report, size_t size, const struct dorami_expected *expected,
                       const struct dorami_identity *least, bool is_of_certificate);

/* Whether it is well formed and has its author's signature. */
bool verify_signed(const struct dorami_signed *signed_as);

#endif
