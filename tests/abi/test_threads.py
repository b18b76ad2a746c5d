"""The contexts of a pool enclave, under a host that runs them in any order."""
import pytest

from bare.runner import POOL
from hand_made import POOL_SIZE, SHARED, SIZE, PoolEnclave, give_pool, turn_paging_on
from interface import CONTEXTS_MAX, CONTROL_SIZE, DORAMI, IPI, PAGE, Error, Event, Pool
from remote import assemble, words

BAD_STATE = (Error.INVALID_STATE, 0)
CALLED = (0, Event.CALL)
SOFTWARE_INTERRUPT = 1 - 2**63
SIE, SPIE, SPP = 1 << 1, 1 << 5, 1 << 8
SPINNER = "sd a0, (a0); j ."


def add_thread(enclave, text, argument=0, place=0):
    address = enclave.spare + 8 * PAGE + place * PAGE
    enclave.machine.write(address, assemble(text))
    return enclave.service("ADD_THREAD", address, argument)


def run(enclave, number, interrupt=0):
    return enclave.hart.call(DORAMI, Pool.RUN_THREAD, enclave.id, number, interrupt)


def spin_on(hart, enclave, number, flag):
    hart.begin_call(DORAMI, Pool.RUN_THREAD, enclave.id, number, 0)
    enclave.machine.poll(lambda: enclave.machine.word(flag))


def stop(hart):
    hart.machine.host.call(IPI, 0, 1, hart.id)
    assert hart.finish_call() == (0, Event.INTERRUPT)
    hart.execute("csrw sip, zero")


def test_the_contexts_must_be_countable_and_lie_in_free_pool(machine):
    def create(base, contexts):
        return machine.host.call(DORAMI, Pool.CREATE_THREADED, base, SIZE, SHARED, PAGE, 0,
                                 contexts)[0]

    other = PoolEnclave(machine, "j .", place=1, contexts=3)
    for contexts in 0, CONTEXTS_MAX + 1, 2**16 + 1, -1:
        assert create(POOL + 8 * SIZE, contexts) == Error.INVALID_PARAM
    assert create(POOL, SIZE // CONTROL_SIZE + 1) == Error.INVALID_ADDRESS
    assert create(other.base + SIZE + 3 * CONTROL_SIZE - PAGE, 1) == Error.INVALID_ADDRESS
    assert create(POOL + POOL_SIZE - SIZE - CONTROL_SIZE, 2) == Error.INVALID_ADDRESS
    assert create(other.base + SIZE + 3 * CONTROL_SIZE, CONTEXTS_MAX) == 0


def test_only_the_enclave_adds_a_context_and_only_as_many_as_fit(machine):
    enclave = PoolEnclave(machine, contexts=3)
    assert enclave.service("ENABLE_THREADS") == (0, 3)
    for number in 1, 2:
        assert run(enclave, number) == run(enclave, 2**51) == run(enclave, -1) == BAD_STATE
        assert add_thread(enclave, PoolEnclave.call_host) == (0, number)
        assert run(enclave, number) == CALLED
    assert add_thread(enclave, PoolEnclave.call_host) == (Error.FAILED, 0)
    assert run(enclave, 3) == BAD_STATE
    assert add_thread(PoolEnclave(machine, place=1), "j .") == (Error.FAILED, 0)


def test_a_new_context_holds_nothing_that_the_host_left_in_its_block(machine):
    machine.write(POOL, b"\xA5" * 2 * SIZE)
    enclave = PoolEnclave(machine, contexts=2)
    turn_paging_on(enclave, enclave.spare, [])
    csrs = ["satp", "stvec", "sscratch", "sepc"]
    add_thread(enclave, "".join(f"sd x{n}, {8 * n}(a0);" for n in range(32)) + "".join(
        f"csrr t0, {name}; sd t0, {256 + 8 * i}(a0);" for i, name in enumerate(csrs))
        + PoolEnclave.call_host, enclave.buffer)
    assert run(enclave, 1) == CALLED
    assert machine.words(enclave.buffer, 36) == (
        *[0] * 10, enclave.buffer, *[0] * 21, enclave.csr("satp"), enclave.csr("stvec"), 0, 0)


def test_contexts_run_at_once_but_none_twice_and_none_during_a_wipe(start):
    machine = start(harts=3)
    harts = [machine.host.start(hart) for hart in machine.others]
    enclave = PoolEnclave(machine, contexts=3)
    for number, hart in enumerate(harts, 1):
        add_thread(enclave, SPINNER, enclave.buffer + 8 * number)
        spin_on(hart, enclave, number, enclave.buffer + 8 * number)
    assert enclave.execute("addi a0, a0, 1", 6) == 7
    for number, hart in enumerate(harts, 1):
        machine.host.set_timer(100_000)
        assert run(enclave, number) == enclave.destroy() == BAD_STATE
        stop(hart)
    assert enclave.destroy() == (0, 0)
    assert run(enclave, 0) == run(enclave, 1) == BAD_STATE


@pytest.mark.parametrize("ending, event", [(PoolEnclave.exit, Event.EXIT),
                                           ("csrw stvec, zero; unimp", Event.FAULT)])
def test_the_end_of_one_context_is_the_end_of_all(start, ending, event):
    machine = start(harts=2)
    other = machine.host.start(machine.others[0])
    enclave = PoolEnclave(machine, contexts=3)
    add_thread(enclave, SPINNER, enclave.buffer)
    add_thread(enclave, ending, place=1)
    spin_on(other, enclave, 1, enclave.buffer)
    assert run(enclave, 2) == (0, event)
    assert enclave.destroy() == BAD_STATE
    stop(other)
    machine.host.set_timer(100_000)
    assert [run(enclave, number) for number in range(3)] == [BAD_STATE] * 3
    assert enclave.destroy() == (0, 0)


def test_a_destroy_wipes_every_context(machine):
    give_pool(machine)
    enclave = PoolEnclave(machine, contexts=3)
    for number in 1, 2:
        add_thread(enclave, PoolEnclave.call_host)
        assert run(enclave, number) == CALLED
    assert any(machine.read(POOL + SIZE + 2 * CONTROL_SIZE, CONTROL_SIZE))
    assert enclave.destroy() == (0, 0)
    assert not any(machine.read(POOL, SIZE + 3 * CONTROL_SIZE))


# Waits until told to go on, or reports the trap that it gets instead.
WAITER = f"""
    mv s0, a0; lla t0, 2f; csrw stvec, t0; lla t0, 1f; sd t0, 24(s0); {{}}
1:  sd s0, 32(s0); j 1b
    .balign 4
2:  csrr t0, sepc; sd t0, 8(s0); csrr t0, sstatus; sd t0, 16(s0); csrr t0, scause; sd t0, (s0)
    {PoolEnclave.call_host}"""


@pytest.mark.parametrize("enabled, mode, status", [
    (True, "csrsi sstatus, 2", SPP | SPIE), (True, "csrw sepc, t0; sret", 0), (True, "", None),
    (False, "csrsi sstatus, 2", None), (False, "csrw sepc, t0; sret", None)])
def test_the_host_interrupts_only_a_context_that_accepts_it(machine, enabled, mode, status):
    enclave = PoolEnclave(machine, contexts=2)
    if enabled:
        enclave.service("ENABLE_THREADS")
    add_thread(enclave, WAITER.format(mode), enclave.buffer)
    while not machine.word(enclave.buffer + 32):
        machine.host.set_timer(20_000)
        assert run(enclave, 1) == (0, Event.INTERRUPT)
    machine.write(enclave.buffer + 32, words(0))
    while not any(machine.words(enclave.buffer, 5)[::4]):
        machine.host.set_timer(20_000)
        run(enclave, 1, interrupt=1)
    cause, pc, seen, loop = machine.words(enclave.buffer, 4)
    if status is None:
        assert cause == 0
    else:
        assert (cause, seen & (SIE | SPIE | SPP)) == (SOFTWARE_INTERRUPT, status)
        assert pc - loop in (0, 4)
