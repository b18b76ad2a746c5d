/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/pasted/digits.h"
#include "cli/pasted/source.h"

/* The last bytes are those of a byte-order mark, a no-break space and a zero-width space. */
#define BARE_HEX HEX_DIGITS "xX:, \t\r\n\xEF\xBB\xBF\xC2\xA0\xE2\x80\x8B"

struct pasted pasted_file(const char *path)
{
    struct pasted pasted = {.name = source_name(path), .is_file = true, .bytes = source_read(path)};

    if (pasted.bytes.size == 0)
        cli_refuse("%s is empty; make or copy it again", pasted.name);
    pasted.text = text_decode(pasted.bytes);
    return pasted;
}

void pasted_release(struct pasted *pasted)
{
    explicit_bzero(pasted->bytes.bytes, pasted->bytes.size);
    free(pasted->bytes.bytes);
    text_release(&pasted->text);
}

bool pasted_is_bare_hex(struct blob bytes)
{
    return strspn((const char *)bytes.bytes, BARE_HEX) == bytes.size;
}

/* Base64 has slashes too. */
static bool names_a_folder_s_file(const char *argument)
{
    char *copy = cli_format("%s", argument);
    const char *folder = dirname(copy);
    bool exists = strlen(folder) > 1 && access(folder, F_OK) == 0;

    free(copy);
    return exists;
}

/* Base64 without padding could be any path. */
static bool is_plainly_a_value(const struct pasted *pasted, enum value_kind kind,
                               enum value_form form)
{
    struct reading reading = reading_of(&pasted->text, kind, form);

    free(reading.value.bytes);
    return !reading.problem && !reading.omits_words &&
           (kind == VALUE_BYTES || reading.value.size == reading_size(kind)) &&
           (reading.form == FORM_HEX || strchr(pasted->text.ascii, '='));
}

/* So that no file in the current folder can stand in for a pinned value, that comes first. */
static bool is_path(const struct pasted *pasted, enum value_kind kind, enum value_form form)
{
    const char *argument = (const char *)pasted->bytes.bytes;

    if (pasted_is_bare_hex(pasted->bytes))
        return false;
    if (strcmp(argument, "-") == 0)
        return true;
    if (access(argument, F_OK) == 0) {
        bool is_value = is_plainly_a_value(pasted, kind, form);

        if (!is_value || kind != VALUE_BYTES || form != FORM_ANY)
            return !is_value;
        /* Release 1 read a nonce from a file that is named by a UUID. */
        cli_warn("warning: %s %s is taken as a file's name; for the value, use %s-hex or -base64",
                 pasted->name, argument, pasted->name);
        return true;
    }
    if (!strpbrk(argument, "./") || strpbrk(argument, "{\n"))
        return false;

    struct reading reading = reading_of(&pasted->text, kind, FORM_ANY);

    free(reading.value.bytes);
    return reading.problem || (reading.form == FORM_BASE64 && names_a_folder_s_file(argument));
}

struct pasted pasted_argument(const char *option, const char *argument, enum value_kind kind,
                              enum value_form form)
{
    struct pasted pasted = {.name = option,
                            .bytes = {(uint8_t *)cli_format("%s", argument), strlen(argument)}};

    pasted.text = text_decode(pasted.bytes);
    if (!is_path(&pasted, kind, form)) {
        if (access(argument, F_OK) == 0)
            cli_warn("warning: %s %s is taken as the value; for the file of that name, write ./%s",
                     option, argument, argument);
        if (!pasted_is_bare_hex(pasted.bytes) && !digits_are_mostly_hex(argument) &&
            !strchr(argument, '{'))
            pasted.name = cli_format("%s names no file, and", option);
        return pasted;
    }
    pasted_release(&pasted);
    pasted = pasted_file(argument);
    pasted.name =
        cli_format("%s %s", option, strcmp(argument, "-") ? argument : "(standard input)");
    return pasted;
}

static bool is_ascii(const struct text *text)
{
    for (size_t i = 0; i < text->length; i++)
        if (text->points[i] >= 0x80)
            return false;
    return !text->is_binary;
}

void pasted_take(uint8_t *value, const struct pasted *pasted, enum value_kind kind,
                 const char *origin)
{
    struct reading reading = reading_of(&pasted->text, kind, FORM_ANY);
    size_t size = reading_size(kind);
    bool is_raw = pasted->is_file &&
                  (pasted->text.is_binary ||
                   (pasted->bytes.size == size && !is_ascii(&pasted->text) && reading.problem));
    struct blob found = is_raw ? pasted->bytes : reading.value;

    if (!is_raw && reading.problem)
        cli_refuse("%s %s; give what '%s' prints", pasted->name, reading.problem, origin);
    if (found.size != size)
        cli_refuse("%s has %zu bytes, not %zu (%zu hex digits); give what '%s' prints",
                   pasted->name, found.size, size, 2 * size, origin);
    memcpy(value, found.bytes, size);
    free(reading.value.bytes);
}

struct blob pasted_bytes(const struct pasted *pasted, const char *remedy)
{
    const char *foreign = cli_describe_foreign(pasted->bytes);

    if (pasted->text.is_binary || foreign)
        return pasted->bytes;

    struct reading reading = reading_of(&pasted->text, VALUE_BYTES, FORM_ANY);

    if (reading.problem)
        cli_refuse("%s is text, and %s; %s", pasted->name, reading.problem, remedy);
    return reading.value;
}
