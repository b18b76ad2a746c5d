/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/report_file.h"

#include <inttypes.h>
#include <string.h>

#include <dorami/verify.h>

#include "cli/pasted.h"

#define PEM_MARK  "-----BEGIN"
#define DER_START "\x30\x82"
#define REMEDY    "give the file that 'dorami run --report' saved"

/* Such a file goes to the verifier, so that any altered report is a mismatch. */
static bool has_a_report_s_size(struct blob file)
{
    return file.size == sizeof(struct dorami_report) ||
           file.size == sizeof(struct dorami_keystone_report) ||
           file.size == DORAMI_EYRIE_REPORT_SIZE;
}

static bool has_pem_mark(struct blob file)
{
    return memmem(file.bytes, file.size, PEM_MARK, strlen(PEM_MARK));
}

static bool is_der(struct blob file)
{
    return file.size > 4 && memcmp(file.bytes, DER_START, strlen(DER_START)) == 0 &&
           (!has_a_report_s_size(file) || file.size - 4 == file.bytes[2] * 256U + file.bytes[3]);
}

static _Noreturn void refuse(struct blob file, const char *name)
{
    const char *kind = cli_describe_foreign(file);
    struct dorami_report report = {0};

    if (kind)
        cli_refuse("%s is %s, not a report; " REMEDY, name, kind);
    memcpy(&report, file.bytes, file.size < sizeof(report) ? file.size : sizeof(report));
    if (report.magic == DORAMI_REPORT_MAGIC && report.version > DORAMI_REPORT_VERSION)
        cli_refuse("%s is a report of version %" PRIu64 ", newer than this program; upgrade DORAMI",
                   name, report.version);
    cli_refuse("%s is cut short or not a report: it has %zu bytes, not %zu (or Keystone's %zu or "
               "%d); copy it again, as a binary file",
               name, file.size, sizeof(report), sizeof(report.body), DORAMI_EYRIE_REPORT_SIZE);
}

struct blob report_file_read(const char *path, bool *is_certificate)
{
    struct pasted pasted = pasted_file(path);
    struct blob ascii = {(uint8_t *)pasted.text.ascii, pasted.text.length};
    bool is_text = !pasted.text.is_binary;

    /* A client reads the bytes as they are, so those come first. A report's data may hold PEM. */
    *is_certificate = true;
    if (has_pem_mark(pasted.bytes) && (is_text || !has_a_report_s_size(pasted.bytes)))
        return pasted.bytes;
    if (has_pem_mark(ascii) && is_text)
        return ascii;

    struct blob file = pasted_bytes(&pasted, REMEDY);

    *is_certificate = is_der(file) || (has_pem_mark(file) && !has_a_report_s_size(file));
    if (!*is_certificate && !has_a_report_s_size(file))
        refuse(file, pasted.name);
    return file;
}
