/* SPDX-License-Identifier: BSD-2-Clause */
#include "cli/boot/session.h"

static const char help[] =
    "Usage: dorami boot [OPTION]... [-- COMMAND [ARG]...]\n"
    "Boot Linux on DORAMI in QEMU, and run COMMAND in the folder of the added files.\n"
    "Its input, output and exit status become those of this command. Without one,\n"
    "open a shell.\n"
    "\n"
    "Files:\n"
    "  --add PATH           copy a file into the guest, by its last name; or a folder,\n"
    "                       by its relative path; may be repeated\n"
    "  --fetch FILE         afterwards, copy FILE from the guest into this folder;\n"
    "                       may be repeated\n"
    "  --image IMAGE        boot this DORAMI image, or plain OpenSBI as a baseline\n"
    "  --kernel FILE        boot this ELF or kernel image, and show the console\n"
    "  --append TEXT        add TEXT to the kernel's command line\n"
    "  --dtb FILE           use this device tree instead of QEMU's\n"
    "  --device-key FILE    hand this key over, for an image packed with --handover\n"
    "\n"
    "Machine:\n"
    "  --machine NAME       virt (default), sifive_u or k230, with QEMU's properties:\n"
    "                       virt,aclint=on or virt,aia=aplic-imsic\n"
    "  --cpu QEMU_CPU       the CPU and its extensions (default rv64,smepmp=on)\n"
    "  --qemu VERSION       10 or 11 (default: 10, unless the machine or CPU needs 11)\n"
    "  --device QEMU_DEVICE add a device, such as edu; may be repeated\n"
    "  --harts N            1 to 32 (default 2); on sifive_u, 2 to 5; on k230, 1\n"
    "  --sockets N          share the harts and memory among 1 to 4 sockets\n"
    "  --memory SIZE        RAM (default 2G; at least 256M for Linux)\n"
    "  --pool SIZE          the part for enclaves, or 0 (default: the image's, or 5/16)\n"
    "  --forward PORT       expose this TCP port of the guest on 127.0.0.1; may be\n"
    "                       repeated, and written HOST_PORT:GUEST_PORT\n"
    "  --keystone           offer /dev/keystone_enclave, for Keystone's host programs\n"
    "  --icount             make instret count instructions exactly\n"
    "\n"
    "Control:\n"
    "  --console            show the whole console on standard error\n"
    "  --after-reboot TEXT  if the guest reboots, run this shell command when it is up\n"
    "  --timeout SECONDS    give up after this long\n"
    "  --gdb[=PORT]         wait for a debugger on 127.0.0.1 (default port 1234),\n"
    "                       and print its command line, with the enclave's symbols\n"
    "\n"
    "Exit status: the command's; 2 unusable input, 124 timed out, 125 halt or panic.\n"
    "\n"
    "Examples:\n"
    "  dorami boot --add hello -- dorami run ./hello\n"
    "  dorami boot --harts 4 --fetch log -- sh -c 'dmesg >log'\n"
    "  dorami boot --image fw_dynamic.bin --icount --kernel payload.elf\n";

static int run(int argc, char **argv)
{
    static struct request request;

    request = request_parse(argc, argv);
    return session_run(&request);
}

const struct command boot_command = {"boot", "boot Linux on DORAMI in QEMU, and run a command",
                                     help, run};
