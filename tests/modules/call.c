/* SPDX-License-Identifier: BSD-2-Clause */
/* call EXTENSION FUNCTION [ARGUMENT [TIMES]]: prints the last error and value, from Linux. */
#include <dorami/ioctl.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

int main(int argc, char **argv)
{
    int device = open(DORAMI_DEVICE, O_RDWR);
    unsigned long words[] = {0, 0, 0, 1};

    for (int i = 1; i < argc && i <= 4; i++)
        words[i - 1] = strtoul(argv[i], NULL, 0);

    struct dorami_ioctl_call call = {
        .extension = words[0], .function = words[1], .arguments = {words[2]}};

    for (unsigned long i = 0; i < words[3]; i++)
        if (ioctl(device, DORAMI_IOCTL_CALL, &call) != 0)
            err(1, "ioctl");
    printf("%lld %#llx\n", call.error, call.value);
    return 0;
}
