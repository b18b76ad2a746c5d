"""Boots a bare-metal payload on QEMU or Spike, and collects what it reports; see bare.h."""
import contextlib
import os
import re
import select
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from harness import BUILD, IMAGE, QEMU, QEMU_11
from spike import simulator

CPUS = ["rv64,smepmp=on", "max"]
WINDOW = 0x80000000
INPUT = 0x80F00000
SPARE_RAM = 0x81000000
POOL = 0x88000000
NO_TRAP = -1

# It finds hangs, not slowness. `make mutants` expects hangs, and shortens it.
TIMEOUT = float(os.environ.get("BARE_TIMEOUT", 60))

# `make test-platforms` sets it, to run the containment tests on fewer than 16.
PMP_ENTRIES = os.environ.get("PMP_ENTRIES")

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


def read_until(stream, pattern, seconds=TIMEOUT):
    """The console up to the pattern or the end, and whether that came in time."""
    console = b""
    deadline = time.monotonic() + seconds
    while not re.search(pattern, console[-8192:]):
        if not select.select([stream], [], [], max(0, deadline - time.monotonic()))[0]:
            return console, False
        piece = os.read(stream.fileno(), 4096)
        if not piece:
            break
        console += piece
    return console, True


@contextlib.contextmanager
def _on_qemu(kernel, image, cpu, harts, machine, options, keyboard, input_file, ram, qemu):
    command = [qemu, "-nodefaults", "-display", "none", "-serial", "stdio", "-m", "256M",
               "-machine", machine, "-cpu", cpu, "-smp", harts, "-bios", image, "-kernel", kernel,
               *options, "-device", f"loader,addr={INPUT},force-raw=on,file={input_file}"]
    if ram:
        command += ["-machine", "memory-backend=ram", "-object",
                    f"memory-backend-file,id=ram,size=256M,share=on,mem-path={ram.name}"]
    with subprocess.Popen(map(str, command), stdin=keyboard, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT) as process:
        try:
            yield process.stdout
        finally:
            process.kill()


@contextlib.contextmanager
def _on_spike(kernel, image, cpu, harts, machine, options, keyboard, input_file, ram, qemu):
    if machine != "virt":
        pytest.skip(f"Spike has no such devices as QEMU's {machine}")
    if options:
        pytest.skip(f"Spike has nothing like QEMU's {options[0]}")
    options = [f"-p{harts}", "-m256", *simulator.options_for(cpu), f"+payload={kernel}"]
    with tempfile.TemporaryDirectory() as folder, simulator.started(
            Path(folder), image, options, keyboard=keyboard, input_file=input_file,
            ram=ram) as console:
        yield console


def run_payload(payload, *, image=IMAGE, cpu=CPUS[0], harts=1, machine="virt", input=b"", keys=b"",
                options=(), halts=False, qemu=QEMU, ram=None):
    """Boots build/tests/PAYLOAD.elf. Fails the test unless it ends (or, if `halts`, DORAMI does).

    The payload finds `input` at INPUT, and `keys` are typed on its console. `ram`, a named
    temporary file, keeps the machine's memory.
    """
    __tracebackhide__ = True
    if PMP_ENTRIES and "num-pmp-regions" not in cpu:
        qemu, cpu = QEMU_11, f"{cpu},num-pmp-regions={PMP_ENTRIES}"
    start = _on_spike if simulator.SPIKE else _on_qemu
    with tempfile.NamedTemporaryFile() as input_file, tempfile.TemporaryFile() as keyboard:
        for file, content in (input_file, input or bytes(8)), (keyboard, keys):
            file.write(content)
            file.seek(0)
        with start(BUILD / f"tests/{payload}.elf", image, cpu, harts, machine, options, keyboard,
                   input_file.name, ram, qemu) as output:
            console, in_time = read_until(output, HALT + rb"|@ end = ;")
    # Without a power switch the payload goes on, to a fatal trap.
    console = b"".join(console.partition(b"@ end = ;")[:2])
    results = Results(console.decode(errors="replace").replace("\r", ""))
    finished = re.search(HALT, console) if halts else "end" in results
    if not finished or any(name.startswith("fatal") for name, _ in results.reports):
        pytest.fail(f"{payload} {'went wrong' if in_time else 'hung'}:\n{results.console[-3000:]}")
    return results
