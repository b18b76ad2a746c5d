"""An enclave and its host keep their own state, and the host always gets its hart back."""
import pytest

from bare.runner import CPUS
from hand_made import HIGH, READ, SCRATCH, KeystoneEnclave, PoolEnclave, turn_paging_on
from harness import DEPS, IMAGE
from interface import (BASE, DBCN, EXTERNAL_IRQ, FOREVER, HSM, IPI, OVERFLOW_IRQ, PAGE, PMU, RFENCE,
                       SRST, TIME, TIMER_IRQ, Cause, Error, Event, Legacy, Status)
from remote import words

AIA = "virt,aia=aplic-imsic,aia-guests=2"
MACHINES = {"rv64": (CPUS[0], "virt"), "max": ("max", "virt"), "aia": (CPUS[0], AIA),
            "max-aia": ("max", AIA), "plain": (CPUS[0] + ",h=off,sstc=off", "virt")}
on_each_machine = pytest.mark.parametrize("cpu, board", MACHINES.values(), ids=MACHINES)

UNITS_ON = "li t0, 0x6600; csrs sstatus, t0;"
SSTATUS, STVEC, SIP, SATP, SEED = 0x100, 0x105, 0x144, 0x180, 0x15
COUNTERS = range(0xC00, 0xC20)
INDIRECT = {*range(0x151, 0x158), *range(0x251, 0x258), 0x15C, 0x25C}


class Side:
    """Writes and reads all the state that a puppet can reach, found by trying every CSR."""

    def __init__(self, puppet, buffer, csrs=None):
        self.puppet, self.buffer, self.machine = puppet, buffer, puppet.machine
        puppet.execute(UNITS_ON)
        self.csrs = csrs or self.find_csrs()
        self.has_vectors = 0xC22 in self.csrs

    def find_csrs(self):
        self.puppet.invoke("find_csrs", self.buffer)
        return [number for number, readable in enumerate(self.machine.read(self.buffer, 4096))
                if readable and number not in {*COUNTERS, *INDIRECT, SEED}]

    def move_registers(self, direction):
        text = "".join(f"f{direction}d f{n}, {8 * n}(a0);" for n in range(32))
        if self.has_vectors:
            move = {"l": "vl8re8.v", "s": "vs8r.v"}[direction]
            text += "csrrw t1, vstart, zero;" + "".join(
                f"addi a0, a0, 256; {move} v{n}, (a0);" for n in (0, 8, 16, 24)) + "csrw vstart, t1"
        self.puppet.execute(text, self.buffer)

    def fill(self, pattern):
        """Spares what would crash the puppet: its trap vector, paging, and taking interrupts."""
        self.machine.write(self.buffer, words(*(pattern + i for i in range(160))))
        if self.has_vectors:
            self.puppet.execute("vsetvl zero, a0, a1", pattern % 7, pattern % 4)
        self.move_registers("l")
        writable = [n for n in self.csrs if n < 0xC00 and n not in (SSTATUS, STVEC, SIP, SATP)]
        self.puppet.execute("".join(f"csrw {n}, a0;" for n in writable)
                            + "li t0, 0xC0120; csrc sstatus, t0; and t0, t0, a0; csrs sstatus, t0",
                            pattern)

    def dump(self):
        self.puppet.execute("".join(f"csrr t0, {number}; sd t0, {8 * i}(a0);"
                                    for i, number in enumerate(self.csrs)), self.buffer)
        state = dict(zip(map(hex, self.csrs), self.machine.words(self.buffer, len(self.csrs))))
        self.machine.write(self.buffer, bytes(PAGE))
        self.move_registers("s")
        return state | {"registers": self.machine.words(self.buffer, 160)}


@on_each_machine
def test_no_csr_float_or_vector_register_passes_in_either_direction(start, cpu, board):
    """Defect 4."""
    machine = start(cpu=cpu, board=board)
    enclaves = [KeystoneEnclave(machine), PoolEnclave(machine)]
    host = Side(machine.host, SCRATCH)
    first = Side(enclaves[0], enclaves[0].buffer)
    sides = [host, first, Side(enclaves[1], enclaves[1].buffer, first.csrs)]
    states = [side.dump() for side in sides]
    assert not any(states[1]["registers"])
    for pattern in 0x5555555555555555, 0xAAAAAAAAAAAAAAAA, 0x7FFFFFFFFFFFFFFF:
        for turn, side in enumerate(sides):
            side.fill(pattern >> turn)
            before, states[turn] = states[turn], side.dump()
            assert sum(before[name] != states[turn][name] for name in before) > 5
            for other, state in zip(sides, states):
                assert other.dump() == state


def reach(puppet, register, guest=0, value=None):
    """Reads, or writes, a register behind AIA's window. None where that traps."""
    window = ("vsiselect", "vsireg") if guest else ("siselect", "sireg")
    access = f"csrr a0, {window[1]}" if value is None else f"csrw {window[1]}, a1"
    select = f"li t0, {guest << 12}; csrw hstatus, t0; csrw {window[0]}, a0;"
    trap = puppet.try_code(select + access, register, value or 0)
    return trap.value if trap.cause == Cause.NONE else None


@pytest.mark.parametrize("cpu, guest", [(CPUS[0], 0), ("max", 0), ("max", 2)])
def test_priorities_and_interrupt_files_stay_the_hosts(start, cpu, guest):
    machine = start(cpu=cpu, board=AIA)
    assert (b"interrupt files of the host's guests" in machine.boot_messages) == (cpu != "max")
    enclave = PoolEnclave(machine)
    registers = [0x72, 0x82, 0xC0] + ([] if guest else [0x30, 0x32, 0x3E])
    for register in registers:
        reach(machine.host, register, guest, 0x54 if register == 0x72 else 0x5454545454545454)
        value = reach(machine.host, register, guest)
        assert value
        assert not reach(enclave, register, guest), hex(register)
        reach(enclave, register, guest, 0x2A2A2A2A2A2A2A2A)
        assert reach(machine.host, register, guest) == value, hex(register)


def test_each_side_keeps_its_own_address_space(machine, kind):
    enclave = kind(machine)
    for puppet, root in (machine.host, SCRATCH), (enclave, enclave.spare):
        machine.write(root + 3 * PAGE, words(root))
        turn_paging_on(puppet, root, [(root + 3 * PAGE, READ)])
    for puppet, root in [(machine.host, SCRATCH), (enclave, enclave.spare)] * 2:
        assert puppet.execute("ld a0, (a0)", HIGH) == root


@pytest.mark.parametrize("cpu", ["max", "rv64,smepmp=on,sscofpmf=on"])
def test_the_host_keeps_its_counter_overflow_interrupt(start, cpu):
    """Defect 14."""
    enable = "csrs sie, a0; csrr a0, sie"
    if not start(cpu=cpu, image=DEPS / "fw_dynamic.bin").host.execute(enable, OVERFLOW_IRQ):
        pytest.skip("this QEMU keeps the bit at zero under stock OpenSBI too")
    machine = start(cpu=cpu)
    KeystoneEnclave(machine).csr("sie")
    assert machine.host.execute(enable, OVERFLOW_IRQ) == OVERFLOW_IRQ


# Spins in supervisor or in user mode, and leaves the loop if a register changes.
NUMBERED = range(1, 31)
CHECK_REGISTERS = ("".join(f"li x{n}, {n * 61};" for n in NUMBERED) + "1:"
                   + "".join(f"li x31, {n * 61}; bne x31, x{n}, 2f;" for n in NUMBERED)
                   + "j 1b; 2: unimp")
SPINNERS = [CHECK_REGISTERS, "lla t0, 3f; csrw sepc, t0; sret; 3:" + CHECK_REGISTERS,
            "1: wfi; j 1b", f"1: li a0, -1; li a7, {Legacy.SET_TIMER:d}; ecall; j 1b",
            f"1: li a0, 0; li a7, {Legacy.PUTCHAR:d}; ecall; j 1b",
            "lla t0, 1f; csrw stvec, t0; 1: li t0, -1; csrw stimecmp, t0; j 1b"]


@pytest.mark.parametrize("forwarded", [False, True], ids=["default", "forward-all"])
@pytest.mark.parametrize("sstc", ["on", "off"])
def test_the_hosts_timer_preempts_whatever_an_enclave_does(start, forward_all, sstc, forwarded):
    """Defects 6 and 7."""
    machine = start(cpu=f"{CPUS[0]},sstc={sstc}", image=forward_all if forwarded else IMAGE)
    host = machine.host
    for kind in KeystoneEnclave, PoolEnclave:
        for place, program in enumerate(SPINNERS):
            enclave = kind(machine, program, place)
            for delay in 20_000, 0, 20_000:
                host.set_timer(delay)
                assert enclave.event(enclave.run()) == Event.INTERRUPT, program
                assert host.csr("sip") == TIMER_IRQ


@pytest.mark.parametrize("sstc", ["on", "off"])
def test_a_keystone_host_may_resume_without_setting_its_timer_again(start, sstc):
    machine = start(cpu=f"{CPUS[0]},sstc={sstc}")
    enclave = KeystoneEnclave(machine, f"1: ld t0, (a6); beqz t0, 1b; {KeystoneEnclave.exit}")
    machine.host.set_timer(20_000)
    assert enclave.run() == (Status.INTERRUPTED, machine.host.sent[11])
    machine.write(enclave.shared, words(1))
    assert enclave.run() == (Status.OK, 0)
    assert machine.host.csr("sip") == TIMER_IRQ


# Both send the UART's interrupt, number 10, to hart 0's supervisor.
ROUTES = {"virt": {0xC000028: 1, 0xC002080: 1 << 10, 0xC201000: 0},
          AIA: {0xD000000: 0x104, 0xD000028: 6, 0xD003028: 10, 0xD001EDC: 10}}


@pytest.mark.parametrize("cpu, board", [(CPUS[0], "virt"), (CPUS[0], AIA), ("max", AIA)])
def test_a_devices_interrupt_ends_an_enclaves_turn(start, cpu, board):
    machine = start(cpu=cpu, board=board)
    host = machine.host
    enclave = PoolEnclave(machine, "li t0, -1; csrc sie, t0; sd a6, (a6); j .")
    for address, value in ROUTES[board].items():
        host.execute("sw a1, (a0)", address, value)
    if board == AIA:
        reach(host, 0x70, value=1)
        reach(host, 0xC0, value=1 << 10)
    host.execute("csrs sie, a0; li a0, 1; sb a0, 1(a1)", EXTERNAL_IRQ, 0x10000000)
    enclave.begin_run()
    machine.poll(lambda: machine.word(enclave.shared))
    assert not host.is_idle()
    machine.qemu.stdin.write(b"x")
    assert host.finish_call() == (0, Event.INTERRUPT)
    assert host.csr("sip") == EXTERNAL_IRQ


def test_an_enclave_whose_handler_cannot_run_ends_in_silence(machine, kind):
    """Defect 13. No timer is set, so a trap that repeats would hang."""
    paged = kind(machine)
    turn_paging_on(paged, paged.spare, [])
    paged.begin_code("csrw stvec, a0; unimp", HIGH)
    programs = ["unimp", "ebreak", "ld a0, (zero)", "lla t0, 1f; csrw stvec, t0; 1: unimp"]
    for enclave in [*(kind(machine, text, 1 + i) for i, text in enumerate(programs)), paged]:
        assert enclave.event(enclave.run()) == Event.FAULT
        assert enclave.event(enclave.run()) is None
        assert enclave.destroy() == (0, 0)
    assert machine.printed() == b""


def test_an_enclave_can_make_no_other_firmware_call(machine, kind):
    """Defect 6."""
    enclave = kind(machine)
    for extension in [*range(Legacy.GETCHAR, BASE + 1), TIME, IPI, RFENCE, HSM, SRST, PMU, DBCN,
                      0x09000000, 2**32 + Legacy.PUTCHAR]:
        for function in range(3):
            assert enclave.call(extension, function, 0, -1)[0] == Error.NOT_SUPPORTED
    assert enclave.call(Legacy.SET_TIMER, 0, 0)[0] == 0
    assert enclave.try_code("csrr a0, stimecmp").cause == Cause.ILLEGAL
    assert (machine.host.csr("sip"), machine.host.csr("stimecmp")) == (0, FOREVER)
