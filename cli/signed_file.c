/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/signed_file.h"

#include <inttypes.h>
#include <string.h>

#include "cli/pasted.h"
#include "sdk/verify/verify.h"

void signed_file_read(struct dorami_signed *signed_as, const char *path)
{
    struct pasted pasted = pasted_file(path);
    struct blob file = pasted_bytes(&pasted, "give the file that 'dorami sign' wrote");
    const char *kind = cli_describe_foreign(file);

    memset(signed_as, 0, sizeof(*signed_as));
    memcpy(signed_as, file.bytes, file.size < sizeof(*signed_as) ? file.size : sizeof(*signed_as));
    if (signed_as->magic != DORAMI_SIGNED_MAGIC)
        cli_refuse("%s is %s; give the file that 'dorami sign' wrote", path,
                   kind ? kind : "not an author's signature");
    if (signed_as->format > 1)
        cli_refuse("%s is a signature of format %" PRIu64
                   ", newer than this program; upgrade DORAMI",
                   path, signed_as->format);
    if (file.size != sizeof(*signed_as) || !verify_signed(signed_as))
        cli_refuse("the signature in %s is damaged or cut short; copy it again, as a binary file",
                   path);
}

/* A name decides who gets keys, so two that look alike must be alike. */
void signed_file_parse_identity(struct dorami_identity *identity, const char *name,
                                const char *version_option, const char *version)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._+-/@:";
    size_t length = strspn(name, letters);

    if (length == 0 || length >= sizeof(identity->name) || name[length] != '\0')
        cli_refuse("--name takes 1 to %zu ASCII letters, digits and ._+-/@: as in 'notes'",
                   sizeof(identity->name) - 1);
    memset(identity->name, 0, sizeof(identity->name));
    memcpy(identity->name, name, length);
    identity->version = cli_parse_number(version_option, version, 0, UINT32_MAX);
}
