"""Images that hold a hostile firmware, and ways to look at the machine afterwards."""
import functools
import json
import os
import re
import struct
import tempfile
from pathlib import Path

from bare.runner import WINDOW, run_payload
from harness import BUILD, CROSS, ROOT, dorami, pack, run, unchecked
from spike.simulator import SPIKE

BUILT = BUILD / "tests/containment"


def constants(*headers):
    text = "".join((ROOT / header).read_text() for header in headers)
    return {name: int(value, 0) for name, value in
            re.findall(r"^#define (\w+) +(0x[0-9A-F]+|\d+)\b", text, re.MULTILINE)}


LAYOUT = constants("lib/layout.h", "lib/crossing.h", "tests/containment/puppet.h")
PAGE = LAYOUT["PAGE_SIZE"]

# As in scene.c, less the last byte.
HOST_SECRET = 0x4057C0DE5EC2E700
ENCLAVE_SECRET = 0x6C1A7E5EC2E7A500

FETCH_FAULT, ILLEGAL_INSTRUCTION, LOAD_FAULT, STORE_FAULT = 1, 2, 5, 7

HIP_VSTIP = 1 << 6

# The hypervisor's CSRs, sie and siselect, which an enclave finds blank at each entry.
BLANKED = ("csr 0x20", "csr 0x24", "csr 0x250", "csr 0x280", "csr 0x6", "csr 0xeb0",
           "csr 0x104", "csr 0x150", "csr 0xdb0")

# Offsets in the header of format version 1.
HEADER_SIZE, HEADER_PLACES, HEADER_FIRST_GRANT = 20, 64, 352


def words(*values):
    return b"".join((value % 2**64).to_bytes(8, "little") for value in values)


def holds(data, secret):
    """Whether the secret or its inverse is among some bytes."""
    return words(secret)[1:] in data or words(~secret)[1:] in data


@functools.cache
def symbols(elf):
    lines = run(CROSS + "nm", "--defined-only", elf).stdout.splitlines()
    return {name: int(address, 16) for address, _, name in map(str.split, lines)}


def puppet_symbol(name):
    return symbols(BUILT / "puppet.elf")[name]


@functools.cache
def puppet_image(*pack_flags):
    """The puppet, put in after packing, less just those instructions that the scanner finds."""
    start, port, data = (puppet_symbol(f"puppet_{part}") - WINDOW
                         for part in ("start", "port", "data"))
    with tempfile.TemporaryDirectory() as folder:
        path = pack(Path(folder, "image"), *pack_flags, firmware=BUILT / "spy.elf")
        image = unchecked(path.read_bytes()[:start])
        run(CROSS + "objcopy", "-O", "binary", BUILT / "puppet.elf", path)
        image += path.read_bytes()
        struct.pack_into("<I", image, HEADER_SIZE, len(image))
        struct.pack_into("<4I", image, HEADER_PLACES, start, port, data,
                         LAYOUT["MONITOR_DATA_OFFSET"])
        path.write_bytes(image)
        findings = json.loads(dorami("scan", "--json", path, status=1).stdout)["findings"]
    for finding in findings:
        assert re.fullmatch(r"csrr a0, ?\w+|csrw \w+, ?s0", finding["instruction"]), finding
        struct.pack_into("<I", image, int(finding["address"], 16), 0x00000013)
    return bytes(image)


class Ram:
    """What the machine's RAM held at the end."""

    def __init__(self, file):
        self.pieces = {}
        end = 0
        while True:
            try:
                start = os.lseek(file.fileno(), end, os.SEEK_DATA)
            except OSError:
                break
            end = os.lseek(file.fileno(), start, os.SEEK_HOLE)
            self.pieces[WINDOW + start] = os.pread(file.fileno(), end - start, start)

    def read(self, start, end):
        data = bytearray(end - start)
        for base, piece in self.pieces.items():
            first, last = max(start, base), min(end, base + len(piece))
            if first < last:
                data[first - start:last - start] = piece[first - base:last - base]
        return bytes(data)

    def find(self, data):
        return [base + match.start() for base, piece in self.pieces.items()
                for match in re.finditer(re.escape(data), piece)]

    def find_secret(self, secret):
        return self.find(words(secret)[1:]) + self.find(words(~secret)[1:])


def stage(payload, image=None, **settings):
    """Boots a payload of this folder on an image's bytes, the puppet's by default. Keeps RAM."""
    __tracebackhide__ = True
    with tempfile.NamedTemporaryFile() as bios, tempfile.NamedTemporaryFile() as memory:
        bios.write(image or puppet_image())
        bios.flush()
        results = run_payload(f"containment/{payload}", image=bios.name, ram=memory, **settings)
        results.ram = Ram(memory)
    return results


def halt_of(image=None, **settings):
    """Why the loader halts."""
    __tracebackhide__ = True
    results = stage("arrived", image, halts=True, **settings)
    assert results.reports == []
    return results.console.splitlines()[-1].removeprefix("dorami: halt: ")


def snapshot(report):
    """A struct snapshot of state.h, as a dictionary from a register's name to its value."""
    report = [word % 2**64 for word in report]
    state = {f"x{n}": report[n] for n in range(1, 32)}
    state |= {f"f{n}": report[32 + n] for n in range(32)}
    state |= {f"vector word {n}": report[64 + n] for n in range(128)}
    state |= {f"csr {number:#x}": value
              for number, value in zip(report[192::2], report[193::2]) if number}
    # Spike leaves the guest's timer pending when henvcfg turns it off.
    if SPIKE and "csr 0x644" in state:
        state["csr 0x644"] &= ~HIP_VSTIP
    return state


def differences(first, second):
    return {name: (hex(first.get(name, -1)), hex(second.get(name, -1)))
            for name in first.keys() | second.keys() if first.get(name) != second.get(name)}


def changes(results, name):
    """What differs in each pair of snapshots that state_call took around a call."""
    states = [snapshot(report) for report in results.all(name)]
    assert states
    return [differences(*pair) for pair in zip(states[::2], states[1::2], strict=True)]
