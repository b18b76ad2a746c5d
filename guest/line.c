/* SPDX-License-Identifier: BSD-2-Clause */
#include "guest/line.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <termios.h>
#include <unistd.h>

#define SIFIVE_UART1_DEVICE "/dev/ttySIF1"
#define SIFIVE_UART1_BASE   0x10011000
#define SIFIVE_TXDATA_FULL  0x80000000

static int line;
static volatile uint32_t *sifive_txdata;

/* QEMU's SiFive UART asks for more while its queue is full, so Linux's driver loses output. */
static bool map_sifive_uart(void)
{
    int memory = open("/dev/mem", O_RDWR | O_SYNC | O_CLOEXEC);

    if (memory < 0)
        return false;
    sifive_txdata = mmap(NULL, sizeof(*sifive_txdata), PROT_READ | PROT_WRITE, MAP_SHARED, memory,
                         SIFIVE_UART1_BASE);
    close(memory);
    return sifive_txdata != MAP_FAILED;
}

int line_open(const char *device)
{
    struct termios settings;

    /* A virtio port appears a moment after its driver has started. */
    for (int tries = 0; tries < 1000 && access(device, F_OK) != 0; tries++)
        usleep(10000);
    line = open(device, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (line < 0 || (!strcmp(device, SIFIVE_UART1_DEVICE) && !map_sifive_uart()))
        return -1;
    if (tcgetattr(line, &settings) == 0) {
        cfmakeraw(&settings);
        tcsetattr(line, TCSANOW, &settings);
    }
    return line;
}

static ssize_t write_some(const uint8_t *bytes, size_t size)
{
    if (!sifive_txdata)
        return write(line, bytes, size);
    if (*sifive_txdata & SIFIVE_TXDATA_FULL)
        return 0;
    *sifive_txdata = *bytes;
    return 1;
}

bool line_write(const uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write_some(bytes + done, size - done);

        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return true;
}
