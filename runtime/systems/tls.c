/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/systems/tls.h"

#include "lib/certificate/signature.h"
#include "lib/crypto/sha3.h"
#include "runtime/base/text.h"
#include "runtime/endings.h"
#include "runtime/machine/identity.h"
#include "runtime/machine/random.h"
#include "runtime/memory/heap.h"

#define PEM_LINE_BYTES 48

_Static_assert(CERTIFICATE_MAX * 3 / 2 < PAGE_SIZE, "as PEM, a certificate still fits its page");

struct workspace {
    struct dorami_report report;
    uint8_t der[CERTIFICATE_MAX];
};

static uint8_t *content_of(const struct launch_file *file)
{
    return (uint8_t *)machine.manifest + file->offset;
}

static void turn_into_pem(struct launch_file *file, const char *label, uint8_t *der)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    struct text text = {(char *)content_of(file), PAGE_SIZE, 0};

    memcpy(der, content_of(file), file->size);
    text_add(&text, "-----BEGIN %s-----", label);
    for (size_t at = 0; at < file->size; at += 3) {
        size_t count = smaller(file->size - at, 3);
        uint32_t bits = 0;

        for (size_t i = 0; i < count; i++)
            bits |= (uint32_t)der[at + i] << (16 - 8 * i);
        text_add(&text, "%s", at % PEM_LINE_BYTES == 0 ? "\n" : "");
        for (size_t i = 0; i < 4; i++)
            text_add(&text, "%c", i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=');
    }
    text_add(&text, "\n-----END %s-----\n", label);
    file->size = text.length;
}

static void fill_in(uint8_t *certificate, size_t size, const uint8_t *seed,
                    struct dorami_report *report)
{
    size_t report_offset = size - sizeof(struct certificate_end);
    uint8_t digest[SHA3_SIZE];

    certificate_put_key(certificate, seed);
    sha3_digest(digest, certificate, report_offset);
    if (identity_report(report, digest, sizeof(digest), PURPOSE_CERTIFICATE) < 0)
        machine_exit(ENDED_BY_RUNTIME_FAULT);
    memcpy(certificate + report_offset, report, sizeof(*report));
    certificate_sign(certificate, size, seed);
}

/* The key and the certificate are the last two files. */
static struct launch_file *key_file(void)
{
    return (struct launch_file *)(machine.manifest + 1) + machine.manifest->file_count - 2;
}

void tls_make_files(void)
{
    if (!(machine.manifest->flags & LAUNCH_TLS))
        return;

    struct launch_file *key = key_file();
    struct launch_file *certificate = key + 1;
    uint8_t *seed = content_of(key) + key->size - CERTIFICATE_SEED_SIZE;
    struct workspace *workspace = heap_take(sizeof(*workspace));

    if (!workspace)
        machine_exit(ENDED_TOO_LARGE);
    if (!random_fill(seed, CERTIFICATE_SEED_SIZE))
        machine_exit(ENDED_WITHOUT_ENTROPY);
    fill_in(content_of(certificate), certificate->size, seed, &workspace->report);
    turn_into_pem(key, "PRIVATE KEY", workspace->der);
    /* This overwrites the copy of the key. */
    turn_into_pem(certificate, "CERTIFICATE", workspace->der);
    heap_give(workspace);
}
