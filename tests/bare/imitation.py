"""
Harts that QEMU has no model of. Through its debugger's port, the machine stops at chosen
instructions of the monitor and the loader, and Python decides what they do.
"""
import re
import socket
import struct
import threading

from bare import debugger
from bare.runner import TIMEOUT, WINDOW
from harness import IMAGE

PC = 32
CODE_END = 320


def accesses(*csrs):
    return lambda word: word & 0x7F == 0x73 and word >> 12 & 3 != 0 and word >> 20 in csrs


def is_flush(word):
    return word & 0xFFF07FFF == 0x0020200F


def is_instruction_fence(word):
    return word == 0x0000100F


class Stop:
    """A hart before an instruction. A handler ends with one of `run`, `skip` and `imitate`."""

    def __init__(self, link, thread, words):
        self.link, self.thread, self.hart = link, thread, int(thread.split(".")[-1], 16) - 1
        link.ask(f"Hg{thread}")
        self.pc = self.register(PC)
        self.word = words[self.pc]
        self.destination, self.source = self.word >> 7 & 31, self.word >> 15 & 31

    def register(self, number):
        return int.from_bytes(bytes.fromhex(self.link.ask(f"p{number:x}")), "little")

    def set_register(self, number, value):
        if number != 0:
            self.link.ask(f"P{number:x}={(value % 2**64).to_bytes(8, 'little').hex()}")

    def skip(self):
        self.set_register(PC, self.pc + 4)

    def run(self, change=None):
        """Lets QEMU carry it out. Unless it traps, `change` then maps its result to another."""
        self.link.ask(f"vCont;s:{self.thread}")
        if change and self.register(PC) == self.pc + 4:
            self.set_register(self.destination, change(self.register(self.destination)))

    def imitate(self, old):
        """Carries out a CSR instruction on a register that holds `old`, and gives its new value."""
        operand = self.source if self.word & 0x4000 else self.register(self.source)
        self.set_register(self.destination, old)
        self.skip()
        return {1: operand, 2: old | operand, 3: old & ~operand}[self.word >> 12 & 3]


class Imitation:
    """`handlers` maps a test of an instruction's word to a function that takes a Stop."""

    def __init__(self, folder, handlers, image=IMAGE):
        code = image if isinstance(image, bytes) else image.read_bytes()
        self.words = {WINDOW + at: word
                      for at in range(0x1000, struct.unpack_from("<I", code, CODE_END)[0], 2)
                      if any(test(word := struct.unpack_from("<I", code, at)[0])
                             for test in handlers)}
        self.handlers = handlers
        self.listener = socket.create_server(str(folder / "gdb"), family=socket.AF_UNIX)
        self.listener.settimeout(TIMEOUT)
        self.options = ["-S", "-gdb", f"unix:{folder / 'gdb'}"]
        threading.Thread(target=self.serve, daemon=True).start()

    def ask(self, text):
        return debugger.ask(self.link, text)

    def serve(self):
        with self.listener, self.listener.accept()[0] as self.link:
            try:
                self.ask("qXfer:features:read:target.xml:0,1")
                for address in self.words:
                    self.ask(f"Z0,{address:x},4")
                while thread := re.search(r"thread:([\w.]+)", self.ask("c")):
                    stop = Stop(self, thread[1], self.words)
                    next(handler for test, handler in self.handlers.items()
                         if test(stop.word))(stop)
            except ConnectionError:
                pass  # The test has ended its machine.
