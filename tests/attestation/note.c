/* SPDX-License-Identifier: BSD-2-Clause */
/* Adds its argument to a file in its vault, and shows that file. */
#include <stdio.h>

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen("/vault/notes", "a+") : NULL;

    if (!file)
        return 1;
    fprintf(file, "%s\n", argv[1]);
    if (fseek(file, 0, SEEK_SET) == 0)
        for (int byte; (byte = getc(file)) != EOF;)
            putchar(byte);
    return fclose(file) != 0;
}
