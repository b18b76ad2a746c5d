"""Where the proofs on machine code start: the memory and the CSRs that a real boot has left."""
import re
import socket
import struct

import z3

from bare.debugger import ask as ask_debugger
from bare.runner import POOL, WINDOW
from hand_made import POOL_SIZE
from instructions import symbols, variables
from interface import MIB
from symbolic_hart import MIE, MPP, MPP_S, MPRV, PAGE, Hart
from terms import apply, can_be, unknown

MONITOR_CODE = WINDOW, 0x20000
MONITOR_DATA = WINDOW + 0x180000, 0x70000
STACK_SIZE, SAVED_REGISTERS = 0x1700, 256
PLACES, COMPARTMENT_COUNT = 64, 332

INTEGERS = [f"x{number}" for number in range(1, 32)]
# A trap, or the lower mode through its own CSRs, decides these of machine mode's.
SET_FROM_BELOW = ["mepc", "mtval", "mtval2", "mtinst", "mie", "mip"]
# Those that QEMU's debugger leaves out: their numbers, and a CSR that comes with them.
UNLISTED = {"stimecmp": (0x14D, "satp"), "vstimecmp": (0x24D, "vsatp"), "hvien": (0x608, "mtopi"),
            "hvictl": (0x609, "mtopi"), "hviprio1": (0x646, "mtopi"), "hviprio2": (0x647, "mtopi")}


def read_csrs(path):
    """Every CSR that the hart has, from QEMU's debugger: {name: (number, value)}."""
    def ask(text):
        """Connecting stops the machine, which says so in a packet that starts with T."""
        return ask_debugger(link, text, rb"[^T][^$]*")

    def document(name):
        text = ""
        while (piece := ask(f"qXfer:features:read:{name}:{len(text):x},800"))[0] == "m":
            text += piece[1:]
        return text + piece[1:]

    def value_of(register):
        """An indirect CSR with nothing selected gives an error."""
        reply = ask(f"p{register:x}")
        return 0 if reply.startswith("E") else int.from_bytes(bytes.fromhex(reply), "little")

    with socket.socket(socket.AF_UNIX) as link:
        link.connect(str(path))
        document("target.xml")
        numbers = dict(re.findall(r'name="(\w+)"[^>]*regnum="(\d+)"', document("riscv-csr.xml")))
        first = int(numbers["mstatus"]) - 0x300
        return {name: (int(number) - first, value_of(int(number)))
                for name, number in numbers.items()}


def lies_in(address, base, size):
    return z3.ULT(address - base, size)


def may(pmp, right, address, is_lower=False):
    """As a formula: whether machine mode, or those below, have that right at an unknown address."""
    verdict = z3.BoolVal(False)
    for start, end, rights in reversed(pmp.rules):
        verdict = z3.If(lies_in(address, start, max(end - start, 0)), right in rights[is_lower],
                        verdict)
    return verdict


class Booted:
    """
    Of a machine with one hart, stopped while its host runs. What lies in `secrets` and `enclaves`
    is unknown, so that it cannot pass for a constant.
    """

    def __init__(self, machine, image, debugger):
        csrs = read_csrs(debugger)
        csrs |= {name: (number, 0) for name, (number, parent) in UNLISTED.items() if parent in csrs}
        self.ram = machine.read(WINDOW, 2 * MIB)
        self.read = machine.read
        image = image.read_bytes()
        count, = struct.unpack_from("<I", image, COMPARTMENT_COUNT)
        self.places = [[WINDOW + offset for offset in place]
                       for place in struct.iter_unpack("<4I", image[PLACES:PLACES + 16 * count])]
        self.ports = [port for _, port, _, _ in self.places]
        code = slice(PAGE, symbols()["loader_start"] - WINDOW)
        assert self.ram[code] == image[code]

        self.numbers = {name: number for name, (number, _) in csrs.items()}
        self.names = {number: name for name, number in self.numbers.items()}
        self.state = {"x0": 0} | {name: value for name, (_, value) in csrs.items()}
        self.lower_csrs = [name for name, number in self.numbers.items() if number >> 8 & 3 != 3
                           and name != "vlenb"]
        self.units = [f"f{number}" for number in range(32)] + [
            f"v{group}[{i}]" for group in (0, 8, 16, 24) for i in range(self.state.get("vlenb", 0))]
        self.hart_data = self.state["mscratch"]
        self.secrets = [variables()[name] for name in ("secrets", "discarded", "host_units")]
        self.enclaves = [variables()["keystone_contexts"], (POOL, POOL_SIZE)]

    def instruction(self, address):
        word = int.from_bytes(self.ram[address - WINDOW:address - WINDOW + 4], "little")
        return word if word & 3 == 3 else word & 0xFFFF

    def word(self, address):
        """Old stack may hold anyone's secret. The monitor reads nothing that others can write."""
        if self.hart_data - STACK_SIZE <= address < self.hart_data + SAVED_REGISTERS:
            return unknown("stack", hex(address))
        if any(base <= address < base + size for base, size in self.secrets + self.enclaves):
            return unknown("secret", hex(address))
        assert any(base <= address < base + size for base, size in
                   [MONITOR_CODE, MONITOR_DATA, (POOL, POOL_SIZE),
                    *((port, PAGE) for port in self.ports)]), hex(address)
        return int.from_bytes(self.read(address, 8), "little")

    def trap(self, hart, owner, cause, **registers):
        """A lower mode has set all that it can to unknown values, and traps."""
        hart = hart.fork() if hart else Hart(self)
        hart.state |= {name: unknown(owner, name)
                       for name in INTEGERS + self.units + self.lower_csrs + SET_FROM_BELOW}
        hart.state["mstatus"] = apply(lambda status: status & ~(MIE | MPRV | MPP) | status & MPP_S,
                                      unknown(owner, "mstatus"))
        hart.state |= registers | {"mcause": cause}
        hart.pc = hart.state["mtvec"]
        return hart

    def check_settings(self, hart, also=()):
        """After each PMP write so far, machine mode could execute only the monitor's own code."""
        address = unknown("any", "address")
        own = [MONITOR_CODE, *((port, PAGE) for port in self.ports)]
        for pmp in set(hart.settings) - set(also):
            assert not can_be(z3.And(may(pmp, "x", address),
                                     *(z3.Not(lies_in(address, *piece)) for piece in own)))
