"""The standard extensions. Each test also runs on stock OpenSBI, which shows that it is fair."""
import pytest

from bare.runner import CPUS, TIMEOUT, WINDOW
from hand_made import HIGH, READ, SCRATCH, turn_paging_on
from harness import CROSS, DEPS, IMAGE, pack, run
from interface import (BASE, DBCN, DORAMI, FOREVER, HSM, IPI, KEYSTONE, PAGE, PMU, RFENCE,
                       SOFTWARE_IRQ, SRST, TIME, TIMER_IRQ, Cause, Error, Hsm, Legacy)
from remote import assemble, words

STOCK = DEPS / "fw_dynamic.bin"
PROBE = 3
STARTED, STOPPED, SUSPENDED = 0, 1, 4
NON_RETENTIVE = 1 << 31
VENDOR, ABSENT_HART = 0x09000123, 9


@pytest.fixture(params=["stock", "default", "forward-all"])
def image(request, forward_all):
    return {"stock": STOCK, "default": IMAGE, "forward-all": forward_all}[request.param]


def await_pending(hart, bit):
    hart.machine.poll(lambda: hart.csr("sip") & bit)


QUERIES = [
    *((BASE, function) for function in (0, 1, 2, 4, 5, 6, 7, 100)),
    *((BASE, PROBE, extension) for extension in (
        *range(10), BASE, TIME, IPI, RFENCE, HSM, SRST, PMU, DBCN, VENDOR, 0x12345, -1)),
    (9,), (0x12345,), (VENDOR,), (0x0A000000,), (TIME, 1), (IPI, 1), (RFENCE, 7), (HSM, 4),
    (SRST, 1), (DBCN, 3), (PMU, 100),
    (IPI, 0, 0, 0), (IPI, 0, 1, ABSENT_HART), (RFENCE, 0, 1, ABSENT_HART),
    *((RFENCE, function, 1, 0, 0, size, 1) for function in range(7) for size in (0, PAGE, -1)),
    (HSM, Hsm.START, 0, SCRATCH), (HSM, Hsm.START, ABSENT_HART, SCRATCH),
    (HSM, Hsm.STATUS, 0), (HSM, Hsm.STATUS, ABSENT_HART),
    *((HSM, Hsm.SUSPEND, kind, SCRATCH) for kind in (1, 0x10000000, 0x80000001, 0x90000000)),
    (HSM, Hsm.SUSPEND, NON_RETENTIVE, WINDOW),
    (SRST, 0, 3, 0), (SRST, 0, 0, 2), (SRST, 0, 0xF0000000, 0),
    (DBCN, 0, 0, SCRATCH, 0), (DBCN, 0, 4, WINDOW, 0), (DBCN, 1, 4, WINDOW, 0),
    (DBCN, 1, 4, SCRATCH, 0), (DBCN, 0, 4, SCRATCH, 1),
    (PMU, 0), *((PMU, 1, counter) for counter in (0, 1, 2, 3, 18, 19, 200)),
    (PMU, 3, 3, 1, 0, 0), (PMU, 4, 3, 1, 0), (PMU, 5, 0), (PMU, 6, 0), (PMU, 7, -1, -1, 0),
    (Legacy.GETCHAR, 0, 0, 7), (Legacy.SET_TIMER, 0, FOREVER, 7), (Legacy.FENCE_I, 0, 0, 7),
    (Legacy.SFENCE_VMA, 0, SCRATCH, 0, PAGE), (Legacy.SFENCE_VMA_ASID, 0, SCRATCH, 0, PAGE, 1),
]


@pytest.mark.parametrize("cpu", [CPUS[0], CPUS[0] + ",h=off,sstc=off"])
def test_answers_and_errors_are_those_of_stock_firmware(start, forward_all, cpu):
    def answers(image):
        machine = start(image=image, cpu=cpu)
        machine.write(SCRATCH, words(-1))
        return {query: machine.host.call(*query) for query in QUERIES}

    stock = answers(STOCK)
    # Here OpenSBI gives FAILED, and the specification this.
    stock[DBCN, 0, 4, SCRATCH, 1] = (Error.INVALID_PARAM, 0)
    # OpenSBI 1.6 skips an absent hart. The specification and later releases refuse it.
    stock[IPI, 0, 1, ABSENT_HART] = stock[RFENCE, 0, 1, ABSENT_HART] = (Error.INVALID_PARAM, 0)
    assert answers(IMAGE) == stock
    assert answers(forward_all) == stock


def test_extensions_that_share_memory_or_steer_the_caller_are_absent(machine):
    for name in "NACL", "STA", "SSE", "DBTR", "MPXY":
        extension = int.from_bytes(name.encode(), "big")
        assert machine.host.call(BASE, PROBE, extension) == (0, 0)
        assert machine.host.call(extension, 0, 0, SCRATCH)[0] == Error.NOT_SUPPORTED
    assert machine.host.call(BASE, PROBE, KEYSTONE) == (0, 1)
    assert machine.host.call(BASE, PROBE, DORAMI) == (0, 1)


@pytest.mark.parametrize("sstc", ["on", "off"])
def test_the_timer_fires_at_its_deadline_and_setting_it_clears_the_interrupt(start, image, sstc):
    host = start(image=image, cpu=f"{CPUS[0]},sstc={sstc}").host
    for extension in TIME, Legacy.SET_TIMER:
        deadline = host.csr("time") + 200_000
        assert host.call(extension, 0, deadline)[0] == 0
        seen = host.execute("1: csrr a0, sip; andi a0, a0, 0x20; beqz a0, 1b; rdtime a0")
        assert seen >= deadline
        assert host.call(extension, 0, FOREVER)[0] == 0
        assert host.csr("sip") == 0


def test_an_ipi_reaches_the_harts_of_its_mask_and_no_other(start, image):
    machine = start(image=image, harts=3)
    host, (first, second) = machine.host, map(machine.host.start, machine.others)
    machine.write(SCRATCH, words(1 << second.id))
    for call, targets in [((IPI, 0, 1, first.id), [first]), ((IPI, 0, 0, -1), machine.harts),
                          ((IPI, 0, 1 << host.id | 1 << second.id, 0), [host, second]),
                          ((Legacy.SEND_IPI, 0, SCRATCH), [second])]:
        assert host.call(*call)[0] == 0
        for hart in targets:
            await_pending(hart, SOFTWARE_IRQ)
            assert hart.call(Legacy.CLEAR_IPI)[0] >= 0
        assert [hart.csr("sip") for hart in machine.harts] == [0] * 3


def test_a_mask_with_an_absent_hart_interrupts_no_one(start, forward_all):
    for host in start().host, start(image=forward_all).host:
        for mask, base in (0b11, 0), (1 | 1 << 63, 0), (1, 2**32), (0b110, -2):
            assert host.call(IPI, 0, mask, base) == (Error.INVALID_PARAM, 0)
        assert host.csr("sip") == 0


def test_a_remote_fence_drops_another_harts_translation(start, image):
    machine = start(image=image, harts=2)
    other = machine.host.start(machine.others[0])
    pages = [SCRATCH + (3 + i) * PAGE for i in range(5)]
    for page in pages:
        machine.write(page, words(page))
    machine.write(pages[0] + 8, words(1 << other.id))
    turn_paging_on(other, SCRATCH, [(pages[0], READ)])
    entry = SCRATCH + 2 * PAGE
    for call in [(RFENCE, 1, 1, other.id, HIGH, PAGE), (RFENCE, 1, 0, -1, 0, 0),
                 (RFENCE, 2, 1, other.id, 0, -1, 0), (Legacy.SFENCE_VMA, 0, pages[0] + 8, HIGH, 8)]:
        old = other.execute("ld a0, (a0)", HIGH)
        machine.write(entry, words(machine.word(entry) + (PAGE >> 2)))
        assert machine.host.call(*call)[0] == 0
        assert other.execute("ld a0, (a0)", HIGH) == old + PAGE


def test_a_legacy_mask_is_read_through_page_tables_and_may_fault(start, image):
    machine = start(image=image)
    machine.write(SCRATCH + 3 * PAGE, words(1))
    turn_paging_on(machine.host, SCRATCH, [(SCRATCH + 3 * PAGE, READ)])
    assert machine.host.call(Legacy.SEND_IPI, 0, HIGH)[0] == 0
    await_pending(machine.host, SOFTWARE_IRQ)
    for address, cause in (HIGH + PAGE, Cause.LOAD_PAGE), (WINDOW, Cause.LOAD_ACCESS):
        trap = machine.host.try_code(f"li a7, {Legacy.SEND_IPI:d}; ecall", address)
        assert trap == (cause, address, machine.address("code") + 4)


# Leaves a0, a1, satp and sstatus in the page after it, and goes on as a puppet.
RECORD_ENTRY = """
    auipc t0, 1; sd a0, (t0); sd a1, 8(t0); csrr t1, satp; sd t1, 16(t0)
    csrr t1, sstatus; andi t1, t1, 2; sd t1, 24(t0); ld a1, 40(t0); ld t1, 32(t0); jr t1"""


def test_a_hart_starts_stops_and_suspends_in_both_ways(start, image):
    machine = start(image=image, harts=2)
    host, other, entry = machine.host, machine.others[0], SCRATCH + 8 * PAGE
    machine.write(entry, assemble(RECORD_ENTRY))
    machine.write(entry + PAGE + 32, words(*machine.hart_entry))
    host.await_state(other, STOPPED)
    assert host.call(HSM, Hsm.START, other.id, WINDOW)[0] == Error.INVALID_ADDRESS

    def enters_with(argument):
        other.wait()
        turn_paging_on(other, SCRATCH, [])
        return machine.words(entry + PAGE, 4) == (other.id, argument, 0, 0)

    for argument in 11, -12:
        machine.write(other.order, words(1))
        assert host.call(HSM, Hsm.START, other.id, entry, argument)[0] == 0
        assert enters_with(argument) and host.call(HSM, Hsm.STATUS, other.id) == (0, STARTED)
        assert host.call(HSM, Hsm.START, other.id, entry)[0] == Error.ALREADY_AVAILABLE

        other.execute("csrw sie, a0", TIMER_IRQ | SOFTWARE_IRQ)
        other.set_timer(100_000)
        assert other.call(HSM, Hsm.SUSPEND, 0)[0] == 0
        await_pending(other, TIMER_IRQ)
        other.call(TIME, 0, FOREVER)

        other.begin_call(HSM, Hsm.SUSPEND, NON_RETENTIVE, entry, argument + 1)
        host.await_state(other, SUSPENDED)
        host.call(IPI, 0, 1, other.id)
        assert enters_with(argument + 1)
        await_pending(other, SOFTWARE_IRQ)
        other.call(Legacy.CLEAR_IPI)
        host.stop(other)


@pytest.mark.parametrize("shutdown", [(SRST, 0, 0, 0), (Legacy.SHUTDOWN, 0)], ids=["new", "old"])
def test_the_machine_reboots_and_shuts_down(start, image, shutdown):
    machine = start(image=image)
    machine.host.begin_call(SRST, 0, 1, 0)
    machine.await_boot()
    machine.host.begin_call(*shutdown)
    assert machine.qemu.wait(TIMEOUT) == 0


def test_the_console_writes_and_reads(start, image):
    machine = start(image=image)
    host, text = machine.host, b"across two pages " * 150
    machine.write(SCRATCH + PAGE - 5, text)
    turn_paging_on(host, SCRATCH + 4 * PAGE, [])
    done = 0
    while done < len(text):
        error, count = host.call(DBCN, 0, len(text) - done, SCRATCH + PAGE - 5 + done, 0)
        assert error == 0 and count > 0
        done += count
    assert host.call(DBCN, 2, ord("!"))[0] == host.call(Legacy.PUTCHAR, 0, ord("?"))[0] == 0
    assert machine.printed() == text + b"!?"

    machine.qemu.stdin.write(b"abc")
    machine.poll(lambda: host.call(Legacy.GETCHAR)[0] == ord("a"))
    for offset in range(2):
        machine.poll(lambda: host.call(DBCN, 1, 1, SCRATCH + offset, 0) == (0, 1))
    assert machine.read(SCRATCH, 3) == b"bc\0"


def test_the_console_does_not_reach_an_enclaves_memory(machine, kind):
    enclave = kind(machine, b"secret")
    machine.qemu.stdin.write(b"typed")
    for function in 0, 1:
        assert machine.host.call(DBCN, function, 6, enclave.base, 0) == (Error.INVALID_PARAM, 0)
    assert machine.printed() == b"" and machine.read(enclave.base, 6) == b"secret"


def test_a_counter_is_configured_started_and_stopped(start, image):
    host = start(image=image, options=["-icount", "shift=0"]).host
    retired_instructions, set_value = 2, 1
    error, counter = host.call(PMU, 2, 0, 0xFF, 0, retired_instructions, 0)
    assert error == 0
    csr = host.call(PMU, 1, counter)[1] & 0xFFF
    host.call(PMU, 4, counter, 1, 0)
    assert host.call(PMU, 3, counter, 1, set_value, 1 << 50)[0] == 0
    assert 1 << 50 < host.csr(csr) < host.csr(csr) < 1 << 51
    assert host.call(PMU, 4, counter, 1, 0)[0] == 0
    assert host.csr(csr) == host.csr(csr)


# Answers every call with error 5 and the sum of a0 to a7.
VENDOR_FIRMWARE = """
    .global _start
_start:
    lla t0, 1f; csrw mtvec, t0; ld t0, 16(a2); csrw mepc, t0; li t0, 0x800; csrw mstatus, t0; mret
    .balign 4
1:  .irp n, 0, 2, 3, 4, 5, 6, 7; add a1, a1, a\\n; .endr
    csrr a0, mepc; addi a0, a0, 4; csrw mepc, a0; li a0, 5; mret
"""


def test_a_vendors_extension_reaches_the_firmware_with_all_its_arguments(start, tmp_path):
    run(CROSS + "gcc", "-nostdlib", "-static-pie", "-Wl,--no-dynamic-linker,-z,separate-code",
        "-x", "assembler", "-o", tmp_path / "firmware", "-", input=VENDOR_FIRMWARE)
    host = start(image=pack(tmp_path / "image", firmware=tmp_path / "firmware")).host
    arguments = [1 << 32 + 4 * i for i in range(6)]
    for extension in 0x08000000, VENDOR, 0x0AFFFFFF:
        assert host.call(extension, 7, *arguments) == (5, extension + 7 + sum(arguments))
    assert host.call(0x0B000000, 7, *arguments) == (Error.NOT_SUPPORTED, 0)
