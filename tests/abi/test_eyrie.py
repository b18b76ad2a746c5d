"""What Keystone's loader and its runtime Eyrie expect of a monitor, acted out by small programs."""
import pytest

from bare.runner import CPUS
from hand_made import (EXECUTE, HIGH, PRIVATE, READ, SCRATCH, SHARED, SHARED_SIZE, SIZE, USER,
                       WRITE, KeystoneEnclave, PoolEnclave, PooledKeystoneEnclave, padded,
                       page_tables)
from interface import KEYSTONE, PAGE, PMU, Cause, Keystone, Legacy, Status
from remote import assemble, words

NO_SSTC = CPUS[0] + ",sstc=off"
FIRST_CSRS = "satp stvec sscratch sepc scause stval sie sip senvcfg sstatus scounteren".split()
UXL_64 = 2 << 32

SAVE_REGISTERS = "; ".join(f"sd x{n}, {8 * n}(a6)" for n in range(1, 32))


def test_the_first_entry_has_the_promised_registers_and_nothing_else(machine, kind):
    machine.host.execute("li a0, 0xF1; csrw senvcfg, a0; csrw sepc, a0; csrw scause, a0;"
                         "csrw stval, a0; csrwi sie, 2; csrwi scounteren, 5")
    program = SAVE_REGISTERS + "; 1: auipc t0, 0; sd t0, (a6);" + "".join(
        f"csrr t0, {name}; sd t0, {256 + 8 * i}(a6);" for i, name in enumerate(FIRST_CSRS))
    image = padded(assemble(program + kind.exit)) + bytes(4 * PAGE)
    if kind is PoolEnclave:
        enclave = kind(machine, image, flags=1)
        a3_a4 = [1, 0]
    else:
        enclave = kind(machine, image, runtime=PAGE, application=3 * PAGE)
        a3_a4 = [enclave.base + PAGE, enclave.base + 3 * PAGE]
    machine.host.execute("csrwi scounteren, 2")
    enclave.run()
    pc, *registers = machine.words(enclave.shared, 32)
    assert pc == enclave.base + 31 * 4
    assert registers == [*[0] * 10, enclave.base, SIZE, *a3_a4, enclave.base + 5 * PAGE,
                         enclave.shared, SHARED_SIZE, *[0] * 14]
    assert machine.words(enclave.shared + 256, len(FIRST_CSRS)) == (
        *[0] * 9, UXL_64, 5 if kind is PoolEnclave else 7)


# It has no jump to the runtime: the fetch after it turns paging on faults, and lands at stvec.
LOADER = f"""
    li t0, {HIGH}; csrw stvec, t0; ld t0, -8(a3)
    sfence.vma; fence.i; csrw satp, t0; unimp"""

# Pages from HIGH on: this code, the application, the shared buffer, private data.
RUNTIME = f"""
    li t0, {HIGH + 2 * PAGE}
    .irp n, 11, 12, 13, 14, 15, 16, 17; sd x\\n, 8 * (\\n - 11)(t0); .endr
    csrr t1, scause; sd t1, 56(t0)
    li t1, 0x22; csrs sie, t1
    li t1, 0x46020; csrs sstatus, t1
    rdtime a0; li t1, 10000; add a0, a0, t1; li a7, {Legacy.SET_TIMER:d}; ecall
    rdcycle t1; sd t1, 64(t0)
    lla t1, 1f; csrw stvec, t1
    li t1, {HIGH + PAGE}; csrw sepc, t1; li t1, 0x100; csrc sstatus, t1; sret

1:  li t0, {HIGH + 2 * PAGE}; csrr t1, scause; sd t1, 72(t0); mv s1, a0
    li a0, {HIGH + 3 * PAGE + 8}; li a1, {HIGH + PAGE}; li a2, 16
    li a7, {KEYSTONE}; li a6, {Keystone.ATTEST:d}; ecall; sd a0, 80(t0)
    {KeystoneEnclave.call_host}
    ld t1, 88(t0); add a0, a0, s1; add a0, a0, t1; {KeystoneEnclave.exit}"""

APPLICATION = """
    li t0, 1; fcvt.d.l f1, t0; fcvt.d.l f2, zero; li t0, 300000
1:  fadd.d f2, f2, f1; addi t0, t0, -1; bnez t0, 1b
    rdtime t0; fcvt.l.d a0, f2; ecall"""


@pytest.mark.parametrize("cpu", [*CPUS, NO_SSTC])
def test_a_loader_a_runtime_and_an_application_run_under_the_hosts_ticks(start, cpu):
    machine = start(cpu=cpu, options=["-icount", "shift=0"])
    runtime, application, tables = PRIVATE + PAGE, PRIVATE + 2 * PAGE, PRIVATE + 3 * PAGE
    satp = page_tables(machine, tables, identity=False, pages=[
        (runtime, READ | EXECUTE), (application, READ | EXECUTE | USER), (SHARED, READ | WRITE),
        (PRIVATE + 6 * PAGE, READ | WRITE)])
    image = (padded(assemble(LOADER))[:-8] + words(satp) + padded(assemble(RUNTIME))
             + padded(assemble(APPLICATION)) + machine.read(tables, 3 * PAGE))
    enclave = KeystoneEnclave(machine, image, runtime=PAGE, application=2 * PAGE)
    machine.host.invoke("start_ticks", 1000)
    statuses = []
    while (result := enclave.run())[0] in (Status.INTERRUPTED, Status.EDGE_CALL):
        statuses.append(result[0])
        assert len(statuses) < 1000
        if result[0] == Status.EDGE_CALL:
            machine.write(SHARED + 88, words(42))

    assert result == (Status.OK, 300042)
    assert statuses.count(Status.INTERRUPTED) > 5 and statuses.count(Status.EDGE_CALL) == 1
    *arguments, first_trap, cycles, second_trap, attested = machine.words(SHARED, 11)
    assert arguments == [PRIVATE, SIZE, runtime, application, PRIVATE + 6 * PAGE, SHARED,
                         SHARED_SIZE]
    assert (first_trap, second_trap, attested) == (Cause.FETCH_PAGE, Cause.USER_ECALL, 0)
    assert cycles > 0
    assert machine.read(PRIVATE + 6 * PAGE + 8, 64) == enclave.measurement


def test_legacy_calls_change_only_a0_and_an_unknown_call_fails(machine):
    enclave = KeystoneEnclave(machine)
    for character in b"ok":
        assert enclave.call(Legacy.PUTCHAR, 0, character, 77) == (0, 77)
    assert machine.printed() == b"ok"
    assert enclave.call(Legacy.SET_TIMER, 0, 0, 77) == (0, 77)
    assert enclave.call(1112)[0] == -2


@pytest.mark.parametrize("kind", [KeystoneEnclave, PooledKeystoneEnclave])
def test_an_eyrie_that_gives_up_has_ended(machine, kind):
    enclave = kind(machine, f"li a7, 1111; ecall; {kind.exit}")
    assert enclave.run()[0] == Status.UNKNOWN
    assert enclave.run()[0] not in (Status.OK, Status.UNKNOWN)
    assert enclave.destroy() == (0, 0)


def test_the_counters_run_and_are_open_whatever_the_host_has_set(start):
    """Linux stops cycle and instret through the firmware, and shuts them to user mode."""
    machine = start(options=["-icount", "shift=0"])
    for counter in 0, 2:
        machine.host.call(PMU, 2, counter, 1, 1 << 2, 1 + counter // 2)
        machine.host.call(PMU, 4, counter, 1, 0)
    machine.host.execute("csrw scounteren, zero")
    enclave = KeystoneEnclave(machine)
    for name in "cycle", "instret":
        twice = f"rd{name} a1; nop; nop; rd{name} a0; sub a0, a0, a1"
        assert machine.host.execute(twice) == 0 < enclave.execute(twice)
        assert machine.host.execute(twice) == 0
    assert enclave.csr("scounteren") == 7


@pytest.mark.parametrize("cpu", [CPUS[0], NO_SSTC])
def test_the_clock_is_the_hosts_and_user_mode_needs_leave_to_read_it(start, cpu):
    machine = start(cpu=cpu)
    enclave = KeystoneEnclave(machine)
    assert machine.host.csr("time") <= enclave.csr("time") <= machine.host.csr("time")
    as_user = ("csrw scounteren, a0; lla a0, 1f; csrw sepc, a0; li a0, 0x100; csrc sstatus, a0;"
               "sret; 1: rdtime a0; ecall")
    assert enclave.try_code(as_user, 2).cause == Cause.USER_ECALL
    assert enclave.try_code(as_user, 5).cause == Cause.ILLEGAL


def test_exceptions_arrive_at_the_enclaves_own_handler(machine, kind):
    """Defect 11: the shared buffer is not executable."""
    enclave = kind(machine)
    beyond = enclave.base + SIZE
    assert enclave.try_code("ebreak").cause == Cause.BREAKPOINT
    assert enclave.try_code("csrr a0, mstatus")[:2] == (Cause.ILLEGAL, 0x30002573)
    assert enclave.try_code("ld a0, (a0)", SCRATCH)[:2] == (Cause.LOAD_ACCESS, SCRATCH)
    assert enclave.try_code("sb a0, (a0)", beyond)[:2] == (Cause.STORE_ACCESS, beyond)
    assert enclave.try_code("jr a0", enclave.buffer) == (Cause.FETCH_ACCESS, *[enclave.buffer] * 2)
    assert enclave.execute("sd a1, 3(a0); ld a0, 3(a0)", enclave.spare, -5) == -5


def test_interrupts_cannot_be_enabled_or_seen_inside(machine, kind):
    enclave = kind(machine)
    machine.host.execute("csrsi sip, 2")
    assert enclave.execute("csrs sie, a0; csrr a0, sie; csrr a1, sip; or a0, a0, a1", -1) == 0
    enclave.execute("csrw sip, zero")
    assert (machine.host.csr("sie"), machine.host.csr("sip")) == (0, 2)
