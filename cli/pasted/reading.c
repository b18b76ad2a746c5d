/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/pasted/reading.h"

#include <stdlib.h>
#include <string.h>

#include <dorami/report.h>

#include "cli/pasted/digits.h"
#include "cli/pasted/unwrap.h"

/* What our commands print. A field counts only if the other one, where named, has that value. */
static const struct field {
    enum value_kind kind;
    const char *name;
    const char *other;
    const char *other_value;
} fields[] = {
    {VALUE_BYTES, "data", "verified", "true"},
    {VALUE_DEVICE_KEY, "device_public_key", NULL, NULL},
    {VALUE_DEVICE_KEY, "public_key", NULL, NULL},
    {VALUE_DEVICE_KEY, "_sanctum_dev_public_key", NULL, NULL},
    {VALUE_AUTHOR_KEY, "public_key", NULL, NULL},
    {VALUE_AUTHOR_KEY, "author_public_key", NULL, NULL},
    {VALUE_AUTHOR_KEY, "author", "verified", "true"},
    {VALUE_MONITOR, "monitor_measurement", NULL, NULL},
    {VALUE_MONITOR, "measurement", "kind", "\"monitor\""},
    {VALUE_MONITOR, "monitor", "verified", "true"},
    {VALUE_MONITOR, "sm_expected_hash", NULL, NULL},
    {VALUE_ENCLAVE, "measurement", "kind", "\"enclave\""},
    {VALUE_ENCLAVE, "enclave", "verified", "true"},
    {VALUE_ENCLAVE, "enclave_expected_hash", NULL, NULL},
};

size_t reading_size(enum value_kind kind)
{
    if (kind == VALUE_DEVICE_KEY || kind == VALUE_AUTHOR_KEY)
        return DORAMI_PUBLIC_KEY_SIZE;
    return kind == VALUE_BYTES ? 0 : DORAMI_HASH_SIZE;
}

static bool applies(const struct field *field, char *ascii)
{
    const char *other = field->other ? unwrap_find_field(ascii, field->other) : NULL;

    return !field->other ||
           (other && strncmp(other, field->other_value, strlen(field->other_value)) == 0);
}

static const char *choose_field(char *ascii, enum value_kind kind)
{
    const char *start = ascii + strspn(ascii, TEXT_BLANKS);

    for (const struct field *field = fields; field < fields + COUNT_OF(fields); field++) {
        char *value = field->kind == kind ? unwrap_find_field(ascii, field->name) : NULL;

        if (!value || !applies(field, ascii))
            continue;
        if (unwrap_find_field(value, field->name))
            return "holds more than one such value";
        unwrap_field(ascii, value);
        return NULL;
    }
    if (*start == '{' && start[1 + strspn(start + 1, TEXT_BLANKS)] == '"' && strchr(start, ':'))
        return "is JSON that does not hold this value, or that of a rejected report";
    return NULL;
}

static struct reading read_as(enum value_form form, const struct text *text)
{
    struct reading reading = {.form = form};

    reading.problem = (form == FORM_HEX ? digits_read_hex : digits_read_base64)(&reading.value,
                                                                                text, text->ascii);
    return reading;
}

static struct reading read_unwrapped(struct text *text, size_t size, enum value_form form)
{
    struct reading base64 = read_as(FORM_BASE64, text);
    bool is_likely = digits_look_like_base64(text->ascii);

    if (form == FORM_BASE64)
        return base64;
    unwrap_hex(text->ascii);

    struct reading hex = read_as(FORM_HEX, text);

    if (form == FORM_ANY && hex.problem && !base64.problem &&
        (is_likely || base64.value.size == size))
        return base64;
    free(base64.value.bytes);
    return hex;
}

struct reading reading_of(const struct text *text, enum value_kind kind, enum value_form form)
{
    struct reading reading = read_as(form == FORM_BASE64 ? form : FORM_HEX, text);
    size_t size = reading_size(kind);

    /* The name in a line of sha3sum may itself be hex. */
    if (!reading.problem && (size == 0 || reading.value.size == size))
        return reading;
    free(reading.value.bytes);

    struct text unwrapped = text_copy(text);

    unwrap_comments(unwrapped.ascii);
    reading = (struct reading){.problem = choose_field(unwrapped.ascii, kind)};
    if (!reading.problem) {
        unwrap_quotes(unwrapped.ascii);
        reading = read_unwrapped(&unwrapped, size, form);
        reading.omits_words = unwrap_took_words(text->ascii, unwrapped.ascii);
    }
    text_release(&unwrapped);
    return reading;
}
