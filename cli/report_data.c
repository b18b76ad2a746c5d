/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/report_data.h"

#include <stdlib.h>
#include <string.h>

#include <dorami/report.h>

#include "cli/pasted/digits.h"
#include "cli/pasted/source.h"

static const struct {
    const char *suffix;
    const char *name;
} forms[FORMS] = {
    [FORM_ANY] = {"", ""},
    [FORM_HEX] = {"-hex", "hex"},
    [FORM_BASE64] = {"-base64", "base64"},
    [FORM_RAW] = {"-raw", "raw bytes"},
    [FORM_TEXT] = {"-text", "text"},
};

static const char *option_of(const struct report_data *data)
{
    return data->is_nonce ? "--nonce" : "--data";
}

static void add_reading(struct report_data *data, struct reading reading)
{
    if (reading.value.bytes)
        data->readings[data->count++] = reading;
}

static void add(struct report_data *data, enum value_form form, struct blob value)
{
    add_reading(data, (struct reading){.value = value, .form = form});
}

static struct blob trimmed(const struct text *text)
{
    char *start = text->ascii + strspn(text->ascii, TEXT_BLANKS);
    size_t size = strlen(start);

    while (size > 0 && strchr(TEXT_BLANKS, start[size - 1]))
        size--;
    if (size == 0 || strchr(start, TEXT_FOREIGN))
        return (struct blob){0};
    return (struct blob){(uint8_t *)start, size};
}

/* Release 1 narrowed ASCII that was saved as UTF-16 with a mark, and took all else as it was. */
static struct blob as_release_1_read(const struct pasted *file)
{
    const uint8_t *bytes = file->bytes.bytes;
    bool is_narrowed = (bytes[0] == 0xFF || bytes[0] == 0xFE) && bytes[1] == (bytes[0] ^ 1) &&
                       file->text.length == file->bytes.size / 2 - 1 && file->text.length > 0;

    for (size_t i = 0; i < file->text.length; i++)
        is_narrowed = is_narrowed && file->text.points[i] < 0x80;
    return is_narrowed ? (struct blob){(uint8_t *)file->text.ascii, file->text.length}
                       : file->bytes;
}

/* The first reading is release 1's. */
static void guess_file(struct report_data *data, const struct pasted *file)
{
    struct blob raw = as_release_1_read(file);
    struct reading spelled = reading_of(&file->text, VALUE_BYTES, FORM_ANY);
    bool is_bare = pasted_is_bare_hex(raw);
    struct blob bare;
    const char *stranger = digits_read_hex(&bare, &file->text, file->text.ascii);

    free(bare.bytes);
    if (is_bare && stranger)
        cli_refuse("%s %s; for its bytes as they are, use %s-raw", file->name, stranger,
                   option_of(data));
    if (is_bare)
        add_reading(data, spelled);
    add(data, FORM_RAW, raw);
    if (!is_bare)
        add_reading(data, spelled);
    if (data->is_nonce)
        add(data, FORM_TEXT, trimmed(&file->text));
    if (data->is_nonce && spelled.problem)
        add_reading(data, reading_of(&file->text, VALUE_BYTES, FORM_BASE64));
    data->is_ambiguous = !spelled.problem;
    data->is_mostly_hex = digits_are_mostly_hex(file->text.ascii);
    data->stranger = spelled.problem ? spelled.problem : stranger;
}

static void read_spelled(struct report_data *data, enum value_form form, const char *argument)
{
    const char *option = option_of(data);
    struct pasted pasted = pasted_argument(cli_format("%s%s", option, forms[form].suffix), argument,
                                           VALUE_BYTES, form);

    data->name = pasted.name;
    if (form == FORM_ANY && pasted.is_file) {
        if (pasted.text.is_binary)
            add(data, FORM_RAW, pasted.bytes);
        else
            guess_file(data, &pasted);
        return;
    }

    struct reading reading = reading_of(&pasted.text, VALUE_BYTES, form);

    if (pasted.text.is_binary)
        cli_refuse("%s is not text; for a file's bytes as they are, use %s-raw", pasted.name,
                   option);
    if (reading.problem)
        cli_refuse("%s %s; its forms are %s-hex, -base64, -raw and -text", pasted.name,
                   reading.problem, option);
    add_reading(data, reading);
    data->is_ambiguous = form == FORM_ANY && reading.omits_words;
    if (data->is_ambiguous || (form == FORM_ANY && !pasted_is_bare_hex(pasted.bytes)))
        add(data, FORM_TEXT, pasted.bytes);
}

struct report_data report_data_read(bool is_nonce, enum value_form form, const char *argument)
{
    struct report_data data = {.is_nonce = is_nonce};

    if (form == FORM_RAW)
        add(&data, form, source_read(argument));
    else if (form == FORM_TEXT || !*argument)
        add(&data, FORM_TEXT, (struct blob){(uint8_t *)argument, strlen(argument)});
    else
        read_spelled(&data, form, argument);

    size_t size = data.readings[0].value.size;

    if (is_nonce && size == 0)
        cli_refuse("--nonce%s is empty; without a nonce, an old report would pass",
                   forms[form].suffix);
    if (size > DORAMI_REPORT_DATA_MAX && data.is_ambiguous && data.readings[0].form == FORM_RAW)
        cli_refuse("%s is too long as raw bytes; for what it spells, use %s%s", data.name,
                   option_of(&data), forms[data.readings[1].form].suffix);
    if (size > DORAMI_REPORT_DATA_MAX)
        cli_refuse("%s%s has %zu bytes, and a report holds at most %d; give what the enclave gets",
                   option_of(&data), forms[form].suffix, size, DORAMI_REPORT_DATA_MAX);
    return data;
}

static struct blob take(const struct report_data *data, const struct reading *reading)
{
    const char *option = option_of(data);

    if (data->is_ambiguous)
        cli_warn("warning: %s is ambiguous, and was read as %s; say which you mean with %s%s or "
                 "%s%s",
                 data->name, forms[reading->form].name, option,
                 forms[data->readings[0].form].suffix, option,
                 forms[data->readings[1].form].suffix);
    return reading->value;
}

static void warn_of_stranger(const struct report_data *data)
{
    if (!data->is_ambiguous && data->stranger)
        cli_warn("warning: %s %s, so it was read as raw bytes; if that is meant, use %s-raw",
                 data->name, data->stranger, option_of(data));
}

struct blob report_data_for_report(const struct report_data *data)
{
    if (data->is_mostly_hex)
        warn_of_stranger(data);
    return take(data, data->readings);
}

struct blob report_data_to_expect(const struct report_data *data, struct blob reported,
                                  bool decides)
{
    const struct reading *first = data->readings;

    for (const struct reading *reading = first; reading < first + data->count; reading++) {
        if (reading->value.size != reported.size ||
            memcmp(reading->value.bytes, reported.bytes, reported.size) != 0)
            continue;
        if (reading == first || (data->is_nonce && !reading->omits_words))
            return take(data, reading);
        if (decides)
            cli_refuse("%s%s is ambiguous: it is read as %s, but the report matches it as %s; if "
                       "that is meant, use %s%s",
                       data->name, data->stranger ? cli_format(" %s, and", data->stranger) : "",
                       forms[first->form].name, forms[reading->form].name, option_of(data),
                       forms[reading->form].suffix);
    }
    if (decides && data->is_nonce && data->is_mostly_hex && !data->is_ambiguous)
        cli_refuse("%s %s; mend it, or use --nonce-raw for its bytes as they are", data->name,
                   data->stranger);
    warn_of_stranger(data);
    return take(data, first);
}
