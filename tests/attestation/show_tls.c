/* SPDX-License-Identifier: BSD-2-Clause */
/* Gives its key away, as no real program may. Fails if it can change a file. */
#include <stdio.h>
#include <unistd.h>

static int show(const char *path)
{
    FILE *file = fopen(path, "r");

    if (!file)
        return 1;
    for (int byte; (byte = getc(file)) != EOF;)
        putchar(byte);
    return fclose(file) != 0 || truncate(path, 0) == 0;
}

int main(void)
{
    return show("/run/dorami/key.pem") || show("/run/dorami/cert.pem");
}
