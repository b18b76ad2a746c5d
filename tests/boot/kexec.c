/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Starts another Linux with kexec, and leaves all else as it is. Usage: kexec KERNEL TREE INITRAMFS
 * test_kexec.py puts the initramfs's address in the tree.
 */
#include <fcntl.h>
#include <linux/kexec.h>
#include <linux/reboot.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SEGMENTS 3

static const size_t addresses[SEGMENTS] = {0x80200000, 0x86000000, 0x88000000};

int main(int argc, char **argv)
{
    struct kexec_segment segments[SEGMENTS];

    for (int i = 0; i < SEGMENTS; i++) {
        struct stat status;
        int file = argc > SEGMENTS ? open(argv[1 + i], O_RDONLY) : -1;

        if (file < 0 || fstat(file, &status) != 0)
            return 2;

        size_t size = (size_t)status.st_size;

        segments[i] =
            (struct kexec_segment){mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0), size,
                                   (void *)addresses[i], (size + 4095) / 4096 * 4096};
    }
    if (syscall(SYS_kexec_load, addresses[0], SEGMENTS, segments, KEXEC_ARCH_DEFAULT) == 0)
        reboot(LINUX_REBOOT_CMD_KEXEC);
    perror("kexec");
    return 1;
}
