"""Theorem 4, for calls into a compartment."""
import pytest
import z3

from booted import INTEGERS, MONITOR_CODE, MONITOR_DATA, lies_in, may
from compartments import cross, is_accepted, let_it_run
from hand_made import give_pool
from harness import BUILD, QEMU_11, pack
from instructions import constant, symbols
from interface import BASE, CPPC, DBCN, DORAMI, HSM, KEYSTONE, PMU, SRST, Legacy
from symbolic_hart import PAGE, PMP_REGISTERS
from terms import are_equal, can_be, unknown, unknowns_in

ECALL, EXTERNAL_INTERRUPT, SOFTWARE_INTERRUPT = 9, 1 << 63 | 11, 1 << 1
ACCESS_FAULTS = 1, 5, 7
STALE = 0x5A5A5A5A
SPENTRY = 0x3A005073
MODULE_EXTENSION = 0x09000001

# From the SBI specification: extension, function, and how many arguments it has.
CALLS = [*((PMU, function, count) for function, count in enumerate([0, 1, 5, 4, 3, 1, 1])),
         (CPPC, 1, 1), (CPPC, 3, 2), (SRST, 0, 2), (HSM, 2, 1), (DBCN, 2, 1), (BASE, 4, 0),
         (Legacy.PUTCHAR, None, 1), (Legacy.GETCHAR, None, 0), (Legacy.SHUTDOWN, None, 0)]


@pytest.fixture(scope="module", params=["default", "max, AIA, a module", "12 entries"])
def booted(request, boot, tmp_path_factory):
    if request.param == "default":
        return boot(give_pool)[0]
    if request.param == "12 entries":
        return boot(give_pool, qemu=QEMU_11, cpu="rv64,smepmp=on,num-pmp-regions=12")[0]
    image = pack(tmp_path_factory.mktemp("module") / "image", "--module",
                 BUILD / "tests/fuzz/module.elf", "--serves", hex(MODULE_EXTENSION))
    return boot(give_pool, image, cpu="max", board="virt,aia=aplic-imsic")[0]


def changes(booted, before, after):
    """Of all that the caller can see or depends on."""
    names = [*INTEGERS, *booted.units, *booted.lower_csrs, *PMP_REGISTERS, "mepc", "mstatus", "mie",
             "mip", "mtvec", "mscratch", "medeleg", "mideleg", "menvcfg", "mcounteren", "mseccfg"]
    return {name for name in names
            if not are_equal(before.state[name], after.state[name], after.path)}


def prove_call(booted, host, count):
    arguments = {f"host.x{number}" for number in (*range(10, 10 + count), 17, *[16] * (count == 6))}
    returned = cross(booted, host, arguments)
    assert len(returned) >= 3, "with the units lent not at all, once and twice"
    host.state["mepc"] += 4
    for hart in returned:
        assert changes(booted, host, hart) <= {"x10", "x11"}
        assert {name.partition(".")[2] for name in unknowns_in(hart.state["x10"], hart.state["x11"])
                if not name.startswith("host")} <= {"x10", "x11"}


def test_standard_calls(booted):
    """4. The firmware sees a standard call's arguments alone, and changes two results alone."""
    for extension, function, count in CALLS:
        named = {"x17": int(extension)} | ({} if function is None else {"x16": function})
        prove_call(booted, booted.trap(None, "host", ECALL, **named), count)


def test_vendors_calls(booted):
    """4. The same for any vendor's call, to the firmware or to a module."""
    host = booted.trap(None, "host", ECALL)
    extension = host.state["x17"]
    host.path = [lies_in(extension, 0x08000000, 0x03000000), extension != KEYSTONE,
                 extension != DORAMI]
    prove_call(booted, host, 6)


def test_interrupts(booted):
    """4. At an interrupt the firmware sees nothing, and can only raise a software interrupt."""
    host = booted.trap(None, "host", EXTERNAL_INTERRUPT)
    returned = cross(booted, host, set())
    assert len(returned) >= 6
    for hart in returned:
        assert changes(booted, host, hart) <= {"mip"}
        assert are_equal(hart.state["mip"] | SOFTWARE_INTERRUPT,
                         host.state["mip"] | SOFTWARE_INTERRUPT)


def test_faults(booted):
    """4. A fault that the monitor hands back reaches no compartment, and leaves machine mode."""
    for cause in ACCESS_FAULTS:
        returned = booted.trap(None, "host", cause).run()
        assert returned and all(hart.settings == (hart.pmp(),) for hart in returned)
        assert all(name.startswith("host") for hart in returned
                   for name in unknowns_in(*hart.state.values(), *hart.path))


def enter_from_c(booted, index):
    """The monitor calls compartment_enter, with anything in its message and its other registers."""
    message = booted.hart_data - 64
    caller = booted.trap(None, "caller", ECALL, x1=0, x2=message, x10=booted.hart_data, x11=index,
                         x12=message)
    caller.pc = symbols()["compartment_enter"]
    caller.written = {message + 8 * i: unknown("message", i) for i in range(8)}
    return caller


def test_the_monitor_s_own_calls(booted):
    """4. Of any call that the monitor makes, a compartment sees the message and the event alone."""
    scratch = {f"x{number}" for number in (5, 6, 7, *range(10, 18), *range(28, 32))}
    for index in range(len(booted.places)):
        caller = enter_from_c(booted, index)
        arguments = {"caller.x13", *(f"message.{i}" for i in range(8))}
        returned = cross(booted, caller, arguments, stop=0)
        assert len(returned) >= 3
        assert all(changes(booted, caller, hart) <= scratch for hart in returned)


def test_the_only_way_in(booted):
    """4. From any state that a compartment can reach, the only way on is the sally port."""
    address = unknown("any", "address")
    for index, (start, port, data, end) in enumerate(booted.places):
        inside, = enter_from_c(booted, index).run(port + PAGE)
        pieces = (start, port - start), (port + PAGE, data - port - PAGE)
        others = [MONITOR_CODE, MONITOR_DATA, (start, data - start),
                  *((base, top - base) for base, *_, top in booted.places if base != start)]
        assert not can_be(may(inside.pmp(), "x", address) !=
                          z3.Or([lies_in(address, *piece) for piece in pieces]))
        assert not can_be(z3.And(may(inside.pmp(), "w", address),
                                 z3.Or([lies_in(address, *piece) for piece in others])))
        assert can_be(z3.And(may(inside.pmp(), "w", address), lies_in(address, data, end - data)))

        # By theorem 1, a step that is not the SPEntry keeps all this, and so does a trap.
        assert [(at, word) for base, size in pieces for at in range(base, base + size, 2)
                if (word := booted.instruction(at)) & 0x7F in (0x0F, 0x73)
                and not is_accepted(word, index)] == [(port - 4, SPENTRY)]

        leaving = let_it_run(booted, inside, index, 0)
        in_port, = leaving.run(port)
        assert not can_be(may(in_port.pmp(), "x", address) != lies_in(address, port, PAGE))
        arrived, = in_port.run(symbols()["crossing_return"])
        assert not arrived.has_returned and arrived.written == inside.written
        assert arrived.state["mstatus"] == 0xA00000000 and len(arrived.unfenced) == 1
        assert arrived.state["mtvec"] == symbols()["trap_vector"]


def pmp_entries(hart):
    return hart.load(constant("&platform.has.pmp_entries"), 2)


def test_loading_a_whole_view(booted):
    """4. While the monitor replaces a whole view, it can execute nothing but its own code."""
    hart = booted.hart_data
    monitor = booted.trap(None, "host", ECALL, x2=hart - 64, x10=hart, x11=0)
    monitor.pc = symbols()["alert"]
    loaded, = monitor.run(symbols()["console_line"])
    assert len(loaded.settings) > pmp_entries(loaded)
    booted.check_settings(loaded)


def test_loading_the_host_s_view(booted):
    """4. After the monitor has computed its host's view anew, PMP holds that view."""
    hart = booted.hart_data
    monitor = booted.trap(None, "host", ECALL, x1=0, x2=hart - 64, x10=hart)
    monitor.pc = symbols()["host_view_load"]
    monitor.state |= {"pmpcfg0": booted.word(constant("&platform.monitor_config")), "pmpcfg2": 0}
    monitor.state |= {f"pmpaddr{entry}": STALE for entry in (0, *range(3, 16))}
    monitor.unfenced = monitor.settings = (monitor.pmp(),)
    loaded, = monitor.run(0)
    view = loaded.stored_view(hart + constant("&((struct hart *)0)->host.view"))
    entries = pmp_entries(loaded)
    assert [loaded.state[name] for name in PMP_REGISTERS] == [
        *view[:2 + entries], *[STALE] * (16 - entries)]
    assert loaded.unfenced == (loaded.pmp(),)
