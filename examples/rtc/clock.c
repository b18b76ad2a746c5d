/* SPDX-License-Identifier: BSD-2-Clause */
/* A Linux program that reads and sets the clock through the module. */
#include <dorami/ioctl.h>
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>

#include "rtc.h"

#define SECOND 1000000000UL
#define DAY    (86400 * SECOND)

static struct dorami_ioctl_call call_module(int device, unsigned function, uint64_t argument)
{
    struct dorami_ioctl_call call = {
        .extension = RTC_EXTENSION, .function = function, .arguments = {argument}};

    if (ioctl(device, DORAMI_IOCTL_CALL, &call) != 0)
        err(1, "cannot call the module");
    return call;
}

static uint64_t show_time(int device, const char *label)
{
    struct dorami_ioctl_call call = call_module(device, RTC_GET_TIME, 0);
    time_t seconds = (time_t)(call.value / SECOND);
    char text[32];

    if (call.error)
        errx(1, "the module is missing or switched off: SBI error %lld", call.error);
    strftime(text, sizeof(text), "%F %T", gmtime(&seconds));
    printf("%-16s %s UTC\n", label, text);
    return call.value;
}

int main(void)
{
    int device = open(DORAMI_DEVICE, O_RDWR);

    if (device < 0)
        err(1, "cannot open " DORAMI_DEVICE);

    uint64_t now = show_time(device, "now:");

    call_module(device, RTC_ADVANCE_TO, now + DAY);
    show_time(device, "a day on:");
    printf("%-16s %s\n", "back again:",
           call_module(device, RTC_ADVANCE_TO, now).error ? "refused by the module" : "allowed");
    return 0;
}
