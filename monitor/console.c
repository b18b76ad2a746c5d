/* SPDX-License-Identifier: BSD-2-Clause */
#include "monitor/console.h"

#include "monitor/platform.h"

static void put_char(char character)
{
    const struct uart *uart = &platform.uart;

    if (uart->data == 0)
        return;
    if (uart->word_access) {
        while ((*(volatile uint32_t *)uart->status & uart->ready_mask) != uart->ready)
            ;
        *(volatile uint32_t *)uart->data = (uint8_t)character;
    } else {
        while ((*(volatile uint8_t *)uart->status & uart->ready_mask) != uart->ready)
            ;
        *(volatile uint8_t *)uart->data = character;
    }
}

static void put_text(const char *text)
{
    while (*text)
        put_char(*text++);
}

static void put_number(uint64_t number, unsigned base)
{
    uint64_t unit = 1;

    while (number / unit >= base)
        unit *= base;
    for (; unit > 0; unit /= base)
        put_char("0123456789abcdef"[number / unit % base]);
}

void console_line(struct lock *lock, const char *label, const char *format, va_list arguments)
{
    lock_take(lock);
    put_text("dorami: ");
    put_text(label);
    for (; *format; format++) {
        if (*format != '%') {
            put_char(*format);
        } else if (*++format == 's') {
            put_text(va_arg(arguments, const char *));
        } else {
            format++;
            put_number(va_arg(arguments, uint64_t), *format == 'x' ? 16 : 10);
        }
    }
    put_text("\r\n");
    lock_release(lock);
}
