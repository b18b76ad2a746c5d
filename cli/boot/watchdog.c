/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/watchdog.h"

#include <time.h>

#include "cli/boot/emulator.h"

#define IDLE_SHARE 0.02

static bool armed;
static double seconds_left;
static double last_cpu_seconds;
static time_t last_check;

void watchdog_arm(unsigned seconds)
{
    armed = true;
    seconds_left = seconds;
    last_cpu_seconds = emulator_cpu_seconds();
}

void watchdog_disarm(void)
{
    armed = false;
}

bool watchdog_has_expired(void)
{
    if (!armed || time(NULL) == last_check)
        return false;

    double used = emulator_cpu_seconds() - last_cpu_seconds;

    last_check = time(NULL);
    last_cpu_seconds += used;
    seconds_left -= used < IDLE_SHARE ? 1 : used;
    return seconds_left < 0;
}
