"""Drives puppet.c in QEMU. The guest's RAM is mapped here too, so tests see behind the PMP."""
import functools
import mmap
import os
import re
import select
import struct
import subprocess
import time
from collections import namedtuple

import pytest

from bare.assembler import assemble
from bare.runner import CPUS, HALT, SPARE_RAM, TIMEOUT, WINDOW, Results
from harness import BUILD, CROSS, IMAGE, QEMU, run
from interface import HSM, MIB, PAGE, TIME, Cause, Hsm

PUPPET = BUILD / "tests/abi/puppet.elf"
DONE = b"\6"

# Within an order's page: struct order, then what the functions here pass by address.
RESULT, REGISTERS, CODE = 56, 128, 512

Trap = namedtuple("Trap", "cause value pc")


@functools.cache
def symbols():
    """Offsets in the puppet."""
    rows = [line.split() for line in run(CROSS + "nm", PUPPET).stdout.splitlines()]
    return {name: int(address, 16) - WINDOW - 2 * MIB for address, _, name in rows}


def words(*values):
    return struct.pack(f"<{len(values)}Q", *(value % 2**64 for value in values))


class Puppet:
    """A hart or an enclave. Numbers that come back are signed."""

    def __init__(self, machine, order):
        self.machine, self.order = machine, order
        self.longest_call = 0  # in instructions, under -icount

    def begin(self, function, *arguments):
        self.machine.write(self.order + 8, words(*arguments))
        # In one store: memcpy may write it twice, and so repeat the order.
        struct.pack_into("Q", self.machine.ram, self.order - WINDOW, symbols()[function])

    def is_idle(self):
        return self.machine.word(self.order) == 0

    def wait(self):
        self.machine.wait_until(self.is_idle)

    def finish(self):
        self.wait()
        return Trap(*self.machine.words(self.order + RESULT, 3))

    def invoke(self, function, *arguments):
        self.begin(function, *arguments)
        trap = self.finish()
        assert trap.cause == Cause.NONE, f"{function}{arguments} raised {trap}"
        return trap.value

    def begin_call(self, extension, function, *arguments):
        """Every register that the call does not use holds a value of its own."""
        self.sent = [0, *(0x5E00 + number << 48 | number for number in range(1, 32))]
        self.sent[2] = self.order + PAGE
        self.sent[10:10 + len(arguments)] = arguments
        self.sent[16:18] = function, extension
        self.machine.write(self.order + REGISTERS, words(*self.sent))
        self.begin("counted_ecall", self.order + REGISTERS)

    def finish_call(self):
        """a0 and a1. No call may change another register."""
        trap = self.finish()
        assert trap.cause == Cause.NONE
        self.longest_call = max(self.longest_call, trap.value)
        after = self.machine.words(self.order + REGISTERS, 32)
        assert words(*after[:10], *after[12:]) == words(*self.sent[:10], *self.sent[12:])
        return after[10:12]

    def call(self, extension, function=0, *arguments):
        self.begin_call(extension, function, *arguments)
        return self.finish_call()

    def begin_code(self, text, a0=0, a1=0):
        code = assemble(text + "\nret")
        self.machine.write(self.order + CODE, code)
        self.begin("execute", self.order + CODE, len(code), a0, a1)

    def try_code(self, text, a0=0, a1=0):
        self.begin_code(text, a0, a1)
        return self.finish()

    def execute(self, text, a0=0, a1=0):
        trap = self.try_code(text, a0, a1)
        assert trap.cause == Cause.NONE, f"{text} raised {trap}"
        return trap.value

    def csr(self, name):
        return self.execute(f"csrr a0, {name}")

    def can_read(self, address):
        return self.readable_pages(address, PAGE) == 1

    def readable_pages(self, base, size):
        return self.invoke("count_readable_pages", base, size)


class Hart(Puppet):
    def __init__(self, machine, hart_id):
        super().__init__(machine, SPARE_RAM + hart_id * PAGE)
        self.id = hart_id

    def set_timer(self, delay):
        """In ticks of 100 ns."""
        assert self.call(TIME, 0, self.csr("time") + delay)[0] == 0

    def await_state(self, other, state):
        self.machine.poll(lambda: self.call(HSM, Hsm.STATUS, other.id) == (0, state))

    def start(self, other):
        self.await_state(other, 1)
        self.machine.write(other.order, words(1))
        assert self.call(HSM, Hsm.START, other.id, *self.machine.hart_entry)[0] == 0
        other.wait()
        return other

    def stop(self, other):
        other.begin_call(HSM, Hsm.STOP)
        self.await_state(other, 1)


class Machine:
    def __init__(self, image=IMAGE, cpu=CPUS[0], board="virt", harts=1, memory=256 * MIB,
                 options=(), qemu=QEMU):
        self.descriptor = descriptor = os.memfd_create("ram")
        os.ftruncate(descriptor, memory)
        self.ram = mmap.mmap(descriptor, memory)
        backend = f"memory-backend-file,id=ram,share=on,size={memory},mem-path=/dev/fd/{descriptor}"
        command = [qemu, "-nodefaults", "-display", "none", "-serial", "stdio", "-object", backend,
                   "-machine", f"{board},memory-backend=ram", "-cpu", cpu, "-smp", harts,
                   "-bios", image, "-kernel", PUPPET, *options]
        self.qemu = subprocess.Popen(map(str, command), bufsize=0, pass_fds=[descriptor],
                                     stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                     stderr=subprocess.STDOUT)
        self.harts = [Hart(self, hart_id) for hart_id in range(harts)]
        self.hart_entry = self.address("hart_entry"), self.address("serve_orders")
        self.console = b""

    def close(self):
        with self.qemu:
            self.qemu.kill()
        self.ram.close()
        os.close(self.descriptor)

    def await_boot(self):
        """Any hart may be the one that boots."""
        self.console = b""
        self.wait_until(lambda: re.search(rb"(?s)@ ready.*" + DONE, self.console))
        hart_id, self.tree = Results(self.console.decode(errors="replace"))["ready"]
        self.host = self.harts[hart_id]
        self.others = [hart for hart in self.harts if hart is not self.host]
        self.boot_messages, self.console = self.console, b""

    def reset(self):
        """A warm one, through QEMU's reset device."""
        self.host.begin_code("sw a1, (a0); j .", 0x100000, 0x7777)
        self.await_boot()

    def read_tree(self):
        return self.read(self.tree, int.from_bytes(self.read(self.tree + 4, 4), "big"))

    def wait_until(self, condition, patience=1):
        """Looks again whenever the guest prints, and every `patience` seconds."""
        __tracebackhide__ = True
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            if select.select([self.qemu.stdout], [], [], patience)[0]:
                self.console += self.qemu.stdout.read(4096)
            if (time.monotonic() > deadline or self.qemu.poll() is not None
                    or re.search(HALT + b"|@ fatal.*;", self.console[-400:])):
                pytest.fail(f"the machine hung or stopped: {self.printed()[-2000:]}")

    def poll(self, condition):
        self.wait_until(condition, patience=0.001)

    def printed(self):
        while select.select([self.qemu.stdout], [], [], 0)[0]:
            piece = self.qemu.stdout.read(4096)
            if not piece:
                break
            self.console += piece
        return self.console.replace(DONE, b"")

    def address(self, symbol):
        return WINDOW + 2 * MIB + symbols()[symbol]

    def read(self, address, size):
        return self.ram[address - WINDOW:address - WINDOW + size]

    def write(self, address, data):
        self.ram[address - WINDOW:address - WINDOW + len(data)] = data

    def words(self, address, count):
        return struct.unpack(f"<{count}q", self.read(address, 8 * count))

    def word(self, address):
        return self.words(address, 1)[0]

    def holds(self, data, start=WINDOW):
        """Reads the file: the mapping would allocate every page."""
        return any(data in os.pread(self.descriptor, MIB + len(data), offset)
                   for offset in range(start - WINDOW, len(self.ram), MIB))
