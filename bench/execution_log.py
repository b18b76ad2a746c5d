"""What each timed call of a payload executed, from QEMU's log. The image is the shipped one."""
import bisect
import subprocess
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from bench import machine

PAYLOAD_BASE = 0x80200000
WAIT_FOR_KEY = "loader,addr=0x83000000,data=1,data-len=1"
LOGGED = "in_asm,exec,nochain"
SWITCH_CONSOLE = "\x01c"

PMP_WRITES, TLB_FENCES, OTHER_FENCES = "PMP writes", "TLB fences", "other fences"
EVENTS = [PMP_WRITES, TLB_FENCES, OTHER_FENCES]

OPCODE_SYSTEM, OPCODE_FENCE = 0x73, 0x0F
PMP_REGISTERS = range(0x3A0, 0x3F0)
# funct7 of sfence.vma, hfence.vvma and hfence.gvma, and of their Svinval forms.
TLB_OPERATIONS = {0x09, 0x11, 0x31, 0x0B, 0x13, 0x33}

# The address and encoding of each instruction that QEMU translated as one piece.
Block = tuple[tuple[int, int], ...]


def event_of(encoding: int) -> str | None:
    opcode, funct3, source = encoding & 0x7F, encoding >> 12 & 7, encoding >> 15 & 31
    if opcode == OPCODE_FENCE and funct3 <= 1:
        return OTHER_FENCES
    if opcode != OPCODE_SYSTEM:
        return None
    if funct3 == 0:
        return TLB_FENCES if encoding >> 25 in TLB_OPERATIONS else None
    writes = funct3 & 3 == 1 or source != 0
    return PMP_WRITES if writes and encoding >> 20 in PMP_REGISTERS else None


@dataclass
class Call:
    hart: int
    runs: Counter[tuple[int, Block]] = field(default_factory=Counter)

    def instructions(self, own: bool) -> int:
        """On the calling hart, or on all the others."""
        return sum(len(block) * count for (hart, block), count in self.runs.items()
                   if (hart == self.hart) == own)

    def executed(self) -> Iterator[tuple[int, int, int]]:
        for (_, block), count in self.runs.items():
            yield from ((address, encoding, count) for address, encoding in block)

    def events(self) -> list[int]:
        return [sum(count for _, encoding, count in self.executed() if event_of(encoding) == event)
                for event in EVENTS]


def executed_blocks(log: Iterable[str]) -> Iterator[tuple[int, Block]]:
    blocks: dict[int, Block] = {}
    first = None
    for line in log:
        if line.startswith("Trace "):
            yield int(line[6:line.index(":")]), blocks.get(int(line.split("/")[1], 16), ())
        elif line.startswith("IN:"):
            first = None
        elif line.startswith("0x"):
            address, encoding = (int(word.rstrip(":"), 16) for word in line.split()[:2])
            if first is None:
                first, blocks[address] = address, ()
            blocks[first] += ((address, encoding),)


def ends_in_rdinstret(block: Block) -> bool:
    return bool(block) and block[-1][0] >= PAYLOAD_BASE and block[-1][1] & ~0xF80 == 0xC0202073


def timed_calls(log: Iterable[str]) -> Iterator[Call]:
    call = None
    for hart, block in executed_blocks(log):
        if call:
            call.runs[hart, block] += 1
        if ends_in_rdinstret(block):
            if call:
                yield call
            call = None if call else Call(hart)


def trace(setup: str, payload: str, harts: int = 1, board: str = "virt") -> dict[str, list[Call]]:
    with machine.start(setup, *machine.payload(payload), "-smp", str(harts), "-machine", board,
                       "-serial", "mon:stdio", "-device", WAIT_FOR_KEY) as guest:
        if not any(line.startswith("reset to supervisor mode") for line in guest.console):
            raise machine.Failure(f"{payload} did not start on {setup}")
        guest.type(f"{SWITCH_CONSOLE}log {LOGGED}\n{SWITCH_CONSOLE}g")
        calls = list(timed_calls(guest.log))
        samples = machine.parse_samples(line.rpartition("(qemu) ")[2] for line in guest.console)
    by_name: dict[str, list[Call]] = {}
    for (name, _), call in zip(samples, calls, strict=True):
        by_name.setdefault(name, []).append(call)
    return by_name


def trace_boot(setup: str) -> Call:
    """All that runs before the first instruction in supervisor mode."""
    boot = Call(hart=0)
    with machine.start(setup, *machine.payload("calls"), "-serial", "null",
                       "-d", LOGGED) as guest:
        for hart, block in executed_blocks(guest.log):
            if ends_in_rdinstret(block):
                return boot
            boot.runs[hart, block] += 1
    raise machine.Failure(f"{setup} did not reach supervisor mode")


def shortest(calls: list[Call]) -> Call:
    return min(calls, key=lambda call: call.instructions(own=True))


def profile(call: Call) -> list[tuple[str, int]]:
    """Instructions by function of the monitor, most first."""
    listing = subprocess.run(["riscv64-linux-gnu-nm", machine.BUILD / "monitor.elf"], check=True,
                             capture_output=True, text=True).stdout
    symbols = {name: int(address, 16)
               for address, kind, name in map(str.split, listing.splitlines()) if kind in "tTB"}
    end = symbols["loader_end"]
    symbols = {name: address for name, address in symbols.items() if address < end}
    symbols["(shim and firmware)"] = end
    symbols["(caller and enclave)"] = PAYLOAD_BASE
    names = sorted(symbols, key=symbols.__getitem__)
    totals: Counter[str] = Counter()
    for address, _, count in call.executed():
        totals[names[bisect.bisect(names, address, key=symbols.__getitem__) - 1]] += count
    return totals.most_common()
