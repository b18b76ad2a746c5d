"""Boots a bare-metal payload in QEMU and collects what it reports; see bare.h."""
import os
import re
import select
import subprocess
import tempfile
import time

import pytest

from harness import BUILD, IMAGE, QEMU

CPUS = ["rv64,smepmp=on", "max"]
WINDOW = 0x80000000
INPUT = 0x80F00000
SPARE_RAM = 0x81000000
POOL = 0x88000000
NO_TRAP = -1

# It finds hangs, not slowness. `make mutants` expects hangs, and shortens it.
TIMEOUT = float(os.environ.get("BARE_TIMEOUT", 60))

HALT = rb"dorami: halt: .*\n"
REPORT = re.compile(r"^@ (.*) =((?: [0-9a-f]+)*) ;$", re.MULTILINE)


def signed(word):
    return word - (word >> 63 << 64)


class Results:
    """results[name] is the last report of that name, a tuple of signed numbers."""

    def __init__(self, console):
        self.console = console
        self.reports = [(name, tuple(signed(int(word, 16)) for word in words.split()))
                        for name, words in REPORT.findall(console)]

    def all(self, name):
        return [words for reported, words in self.reports if reported == name]

    def __contains__(self, name):
        return bool(self.all(name))

    def __getitem__(self, name):
        __tracebackhide__ = True
        if name not in self:
            pytest.fail(f"no report of {name!r}:\n{self.console[-3000:]}")
        return self.all(name)[-1]


def read_until(stream, pattern):
    """The console up to the pattern or the end, and whether that came in time."""
    console = b""
    deadline = time.monotonic() + TIMEOUT
    while not re.search(pattern, console[-8192:]):
        if not select.select([stream], [], [], max(0, deadline - time.monotonic()))[0]:
            return console, False
        piece = os.read(stream.fileno(), 4096)
        if not piece:
            break
        console += piece
    return console, True


def run_payload(payload, *, image=IMAGE, cpu=CPUS[0], harts=1, machine="virt", input=b"", keys=b"",
                options=(), halts=False, qemu=QEMU):
    """Boots build/tests/PAYLOAD.elf. Fails the test unless it ends (or, if `halts`, DORAMI does).

    The payload finds `input` at INPUT, and `keys` are typed on its console.
    """
    __tracebackhide__ = True
    with tempfile.NamedTemporaryFile() as input_file, tempfile.TemporaryFile() as keyboard:
        for file, content in (input_file, input or bytes(8)), (keyboard, keys):
            file.write(content)
            file.seek(0)
        command = [qemu, "-nodefaults", "-display", "none", "-serial", "stdio", "-m", "256M",
                   "-machine", machine, "-cpu", cpu, "-smp", harts, "-bios", image,
                   "-kernel", BUILD / f"tests/{payload}.elf", *options,
                   "-device", f"loader,addr={INPUT},force-raw=on,file={input_file.name}"]
        with subprocess.Popen(map(str, command), stdin=keyboard, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT) as process:
            try:
                console, in_time = read_until(process.stdout, HALT + rb"|@ end = ;")
            finally:
                process.kill()
    results = Results(console.decode(errors="replace").replace("\r", ""))
    finished = re.search(HALT, console) if halts else "end" in results
    if not finished or any(name.startswith("fatal") for name, _ in results.reports):
        pytest.fail(f"{payload} {'went wrong' if in_time else 'hung'}:\n{results.console[-3000:]}")
    return results
