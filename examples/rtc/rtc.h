/* SPDX-License-Identifier: BSD-2-Clause */
/* The SBI extension of the clock module. */
#ifndef EXAMPLES_RTC_RTC_H
#define EXAMPLES_RTC_RTC_H

#define RTC_EXTENSION 0x08525443

/* () -> nanoseconds since 1970 */
#define RTC_GET_TIME 0
/* (nanoseconds). The clock moves only forwards. */
#define RTC_ADVANCE_TO 1

#endif
