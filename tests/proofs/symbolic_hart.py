"""
A hart in machine mode that runs the image's instructions on unknown values. An instruction that
could trap, or whose address is not known exactly, fails the proof.
"""
import copy
import functools
import re

import z3

from instructions import ARITHMETIC, BRANCHES, SIZES, WITH_IMMEDIATE, meanings
from smepmp_model import Pmp
from terms import MASK, apply, can_be, folded, term

MIE, MPIE, MPP, MPP_S, MPRV = 1 << 3, 1 << 7, 3 << 11, 1 << 11, 1 << 17
FLOATS_ON, VECTORS_ON = 3 << 13, 3 << 9
PAGE = 4096
STEPS_MAX = 5000
PMP_REGISTERS = ["pmpcfg0", "pmpcfg2", *(f"pmpaddr{entry}" for entry in range(16))]


@functools.cache
def pmp_of(registers):
    first, second, *addresses = registers
    return Pmp((first | second << 64).to_bytes(16, "little"), addresses, grain=4)


class Hart:
    """
    `state` has each register and CSR by its name, and `written` each changed word of memory.
    `unfenced` holds every setting of PMP since the last fence, any of which a hart may still apply.
    """

    def __init__(self, machine):
        self.machine, self.state = machine, dict(machine.state)
        self.pc, self.path, self.written = None, [], {}
        self.unfenced = self.unfenced_for_guests = self.settings = (self.pmp(),)
        self.has_returned = False

    def fork(self):
        twin = copy.copy(self)
        twin.state, twin.written = dict(self.state), dict(self.written)
        return twin

    def pmp(self):
        return pmp_of(tuple(self.state[name] for name in PMP_REGISTERS))

    def stored_view(self, address):
        """The `struct view` there, in the order of PMP_REGISTERS."""
        return tuple(self.word_at(address + 8 * i) for i in range(len(PMP_REGISTERS)))

    def status(self, bits):
        return apply(lambda status: status & bits, self.state["mstatus"])

    def check_access(self, address, right):
        assert isinstance(address, int), f"at {self.pc:#x} the address depends on {address}"
        assert all(right in pmp.rights(address)[0] for pmp in self.unfenced), (
            f"at {self.pc:#x} PMP may refuse '{right}' at {address:#x}")

    def word_at(self, address):
        return self.written[address] if address in self.written else self.machine.word(address)

    def load(self, address, size=8, extend=z3.SignExt):
        self.check_access(address, "r")
        assert address % size == 0
        word, low = self.word_at(address & ~7), address % 8 * 8
        return word if size == 8 else folded(
            extend(64 - 8 * size, z3.Extract(low + 8 * size - 1, low, term(word))))

    def store(self, address, value, size=8):
        self.check_access(address, "w")
        assert address % size == 0
        low = address % 8 * 8
        mask = 2**(8 * size) - 1 << low
        self.written[address & ~7] = value if size == 8 else apply(
            lambda old, new: old & ~mask | new << low & mask, self.word_at(address & ~7), value)

    def value(self, operand):
        return self.state[operand] if operand[0] == "x" else int(operand, 0) & MASK

    def address(self, offset, base):
        base = self.value(base)
        return base + int(offset) & MASK if isinstance(base, int) else base

    def set(self, register, value):
        if register != "x0":
            self.state[register] = value

    def access_csr(self, name, destination, csr, source):
        csr = self.machine.names[int(csr, 16)] if csr.startswith("0x") else csr
        old, operand = self.state[csr], self.value(source)
        if name[4] == "w":
            self.state[csr] = operand
        elif source not in ("x0", "0"):
            self.state[csr] = apply(lambda a, b: a | b if name[4] == "s" else a & ~b, old, operand)
        self.set(destination, old)
        if csr == "mstatus":
            assert self.status(MIE | MPRV) == 0, f"at {self.pc:#x} interrupts or MPRV may be on"
        if csr in PMP_REGISTERS:
            # Assumption 2, which the gate and the SPEntry alone need. Each ends a page.
            binds_at_once = (self.pc + 4) % PAGE == 0
            self.unfenced = (*self.unfenced * (not binds_at_once), self.pmp())
            self.unfenced_for_guests += (self.pmp(),)
            self.settings += (self.pmp(),)

    def access_atomically(self, name, destination, *operands):
        """No other hart interferes, so an sc succeeds."""
        operation, size = name.split(".")[0], SIZES[name.split(".")[1]]
        address = self.value(operands[-1])
        old = self.load(address, size)
        if operation != "lr":
            compute = ARITHMETIC["swap" if operation == "sc" else operation.removeprefix("amo")]
            self.store(address, apply(compute, old, self.value(operands[0])), size)
        self.set(destination, 0 if operation == "sc" else old)

    def use_units(self, name, register, *operands):
        assert self.status(FLOATS_ON if name[0] == "f" else VECTORS_ON) != 0
        group_size = 8 * self.state.get("vlenb", 0)
        if name == "vsetvli":
            assert operands[:3] == ("x0", "e8", "m8")
            self.state |= {"vl": group_size, "vtype": 0xC3, register: group_size}
        elif name == "vsetvl":
            self.state |= {"vl": self.value(operands[0]), "vtype": self.value(operands[1])}
        else:
            start = self.address(*operands) if name[0] == "f" else self.value(operands[0])
            parts = [register] if name[0] == "f" else [
                f"{register}[{i}]" for i in range(group_size // 8)]
            for i, part in enumerate(parts):
                if name in ("fsd", "vs8r.v"):
                    self.store(start + 8 * i, self.state[part])
                else:
                    self.state[part] = self.load(start + 8 * i)

    def execute(self, name, operands, following):
        """Any but a branch. Gives the next pc."""
        first, *rest = operands or [None]
        if name in ARITHMETIC or name in WITH_IMMEDIATE:
            operation = ARITHMETIC[WITH_IMMEDIATE.get(name, name)]
            self.set(first, apply(operation, *map(self.value, rest)))
        elif name in ("lui", "auipc"):
            upper = (int(rest[0], 0) << 12 ^ 1 << 31) - (1 << 31)
            self.set(first, upper + (self.pc if name == "auipc" else 0) & MASK)
        elif name in ("jal", "jalr"):
            target = self.pc + int(rest[0]) if name == "jal" else self.address(*rest)
            self.set(first, following)
            return target
        elif re.fullmatch("l[bhwd]u?", name):
            extend = z3.ZeroExt if name.endswith("u") else z3.SignExt
            self.set(first, self.load(self.address(*rest), SIZES[name[1]], extend))
        elif re.fullmatch("s[bhwd]", name):
            self.store(self.address(*rest), self.value(first), SIZES[name[1]])
        elif name.startswith("csrr"):
            self.access_csr(name, *operands)
        elif name.startswith(("lr.", "sc.", "amo")):
            self.access_atomically(name, *operands)
        elif name in ("fld", "fsd", "vs8r.v", "vl8re8.v", "vsetvli", "vsetvl"):
            self.use_units(name, *operands)
        elif (name, operands) == ("sfence.vma", ["x0", "x0"]):
            self.unfenced = (self.pmp(),)
        elif (name, operands) == ("hfence.gvma", ["x0", "x0"]):
            self.unfenced_for_guests = (self.pmp(),)
        elif name == "mret":
            assert len(self.unfenced) == len(self.unfenced_for_guests) == 1, "a fence is missing"
            assert not can_be(term(self.status(MPP)) == MPP, self.path), "it stays in machine mode"
            self.has_returned = True
        else:
            assert name in ("fence", "fence.i"), f"{name} at {self.pc:#x} has no model"
        return following

    def step(self):
        """Gives the harts that may follow: two after a branch that can go either way."""
        self.check_access(self.pc, "x")
        word = self.machine.instruction(self.pc)
        following = self.pc + (4 if word & 3 == 3 else 2)
        name, operands = meanings()[word]
        if name not in BRANCHES:
            self.pc = self.execute(name, operands, following)
            return [self]
        taken = z3.simplify(BRANCHES[name](*(term(self.value(x)) for x in operands[:2])))
        ways = [(condition, pc) for condition, pc in
                [(taken, self.pc + int(operands[2])), (z3.Not(taken), following)]
                if can_be(condition, self.path)]
        harts = [self, self.fork()] if len(ways) == 2 else [self]
        for hart, (condition, pc) in zip(harts, ways):
            hart.pc, hart.path = pc, hart.path + [condition] * (len(ways) - 1)
        return harts

    def run(self, *stops):
        """Gives the hart at the end of each path: after an mret, or on coming to one of `stops`."""
        waiting, ended = [(self.fork(), 0)], []
        waiting[0][0].has_returned = False
        while waiting:
            hart, steps = waiting.pop()
            assert steps < STEPS_MAX, f"no end at {hart.pc:#x}"
            if hart.has_returned or (isinstance(hart.pc, int) and hart.pc in stops):
                ended.append(hart)
            else:
                waiting += [(following, steps + 1) for following in hart.step()]
        return ended
