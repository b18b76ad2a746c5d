"""Several harts, random calls, and a reset."""
import pytest

from bare.runner import POOL
from hand_made import (POOL_SIZE, PRIVATE, SCRATCH, SIZE, KeystoneEnclave, PoolEnclave,
                       create_block, give_pool, keystone_create, repeat)
from interface import (CONTROL_SIZE, FOREVER, HSM, IPI, KEYSTONE, MIB, PAGE, POOL_ENCLAVES,
                       RFENCE, SOFTWARE_IRQ, SRST, TIME, Error, Event, Hsm, Keystone, Pool, Status)
from remote import assemble, words

SECRET = 0x5EC2E7D0_2A3141C5
# Makes the secret in s1, from code that does not hold it.
MAKE_SECRET = f"li s1, {~SECRET}; not s1, s1;"
SPINNER = "sd a6, (a6); j ."
NON_RETENTIVE, SUSPENDED = 1 << 31, 4


@pytest.fixture(params=["default", "forward-all", "aia"])
def start_harts(request, start, forward_all):
    """Doorbells rung by the monitor, by the firmware, and through the firmware's IMSIC."""
    options = {"default": {}, "forward-all": dict(image=forward_all),
               "aia": dict(board="virt,aia=aplic-imsic,aclint=on")}[request.param]
    return lambda harts: start(harts=harts, **options)


def run_elsewhere(enclave, hart):
    enclave.machine.write(enclave.shared, words(0))
    enclave.hart = hart
    enclave.begin_run()
    enclave.machine.poll(lambda: enclave.machine.word(enclave.shared))
    enclave.hart = enclave.machine.host


def test_a_running_enclave_cannot_be_run_again_or_destroyed(start, kind):
    """Defect 9."""
    machine = start(harts=2)
    other = machine.host.start(machine.others[0])
    enclave = kind(machine, SPINNER)
    run_elsewhere(enclave, other)
    keystone = kind is KeystoneEnclave
    assert enclave.run()[0] == (Status.NOT_RESUMABLE if keystone else Error.INVALID_STATE)
    assert enclave.destroy()[0] == (Status.NOT_DESTROYABLE if keystone else Error.INVALID_STATE)
    assert not machine.host.can_read(enclave.base)
    machine.host.call(IPI, 0, 1, other.id)
    assert enclave.event(other.finish_call()) == Event.INTERRUPT
    assert other.csr("sip") == SOFTWARE_IRQ
    assert enclave.destroy() == (0, 0)


def test_an_interrupted_create_or_destroy_bars_other_calls_and_may_end_on_another_hart(start):
    """Defect 9."""
    def interrupted(function, argument):
        return machine.host.execute(f"""
            rdtime t0; addi t0, t0, 2000; csrw stimecmp, t0
            lla t0, 1f; csrrw t1, stvec, t0; li t0, 0x20; csrs sie, t0
            li a7, {KEYSTONE}; mv a6, a1; csrsi sstatus, 2; ecall; unimp
        1:  csrw stvec, t1; csrw sie, zero""", argument, function)

    def call(function, argument):
        return machine.host.call(KEYSTONE, function, argument)

    machine = start(harts=2, options=["-icount", "shift=0"])
    machine.write(SCRATCH, create_block(size=20 * MIB))
    ticket = interrupted(Keystone.CREATE, SCRATCH)
    for argument in 0, ticket:
        assert call(Keystone.DESTROY, argument) == (Status.NOT_DESTROYABLE, 0)
    assert call(Keystone.RUN, 0) == (Status.NOT_FRESH, 0)
    assert call(Keystone.CREATE, ticket) == (0, 0)
    ticket = interrupted(Keystone.DESTROY, 0)
    assert call(Keystone.DESTROY, 0) == (Status.NOT_DESTROYABLE, 0)
    assert call(Keystone.RUN, 0) == (Status.NOT_FRESH, 0)
    assert call(Keystone.CREATE, ticket) == (Status.OVERLAP, 0)
    other = machine.host.start(machine.others[0])
    assert other.call(KEYSTONE, Keystone.DESTROY, ticket) == (0, 0)


def test_every_hart_has_the_view_whether_it_ran_slept_or_started_later(start_harts):
    """Defect 8."""
    machine = start_harts(4)
    host, (running, sleeping, late) = machine.host, machine.others
    for hart in running, sleeping, late:
        assert host.start(hart).can_read(PRIVATE) and hart.can_read(POOL)
    host.stop(late)
    sleeping.begin_call(HSM, Hsm.SUSPEND, NON_RETENTIVE, *machine.hart_entry)
    host.await_state(sleeping, SUSPENDED)
    enclaves = [KeystoneEnclave(machine), PoolEnclave(machine)]
    sleeping.wait()
    for hart in running, sleeping, host.start(late):
        for enclave in enclaves:
            assert not hart.can_read(enclave.base)
            enclave.hart = hart
            assert enclave.execute("csrrw a0, sepc, a0; csrr a0, sepc", 2 * hart.id) == 2 * hart.id
    enclaves[0].destroy()
    assert all(hart.can_read(PRIVATE) for hart in machine.harts)


def test_a_hart_inside_an_enclave_answers_fences_and_changes_of_view(start_harts):
    machine = start_harts(2)
    other = machine.host.start(machine.others[0])
    spinner = PoolEnclave(machine, "1: sd a6, (a6); j 1b")
    for disturb in (lambda: machine.host.call(RFENCE, 1, 1, other.id, 0, PAGE),
                    lambda: keystone_create(machine.host)):
        run_elsewhere(spinner, other)
        assert disturb() == (0, 0)
        assert other.finish_call() == (0, Event.INTERRUPT)
    assert not other.can_read(PRIVATE)


def destroy_all(hart):
    """Gives how many there were."""
    return (sum(hart.call(KEYSTONE, Keystone.DESTROY, i) == (0, 0) for i in range(16))
            + sum(repeat(hart, Pool.DESTROY, i) == (0, 0) for i in range(POOL_ENCLAVES)))


def assert_nothing_is_lost(machine):
    assert machine.host.readable_pages(POOL - 4 * MIB, 4 * MIB) == 4 * MIB // PAGE
    assert PoolEnclave(machine, "j .", size=POOL_SIZE - CONTROL_SIZE).id == 0
    assert [KeystoneEnclave(machine, "j .", place).id for place in range(6)] == list(range(6))


# See churn.c. A stop that was published too early would let another hart resume an older s0.
CHURN_PROGRAM = f"""
    li t0, 0x800; add s1, a1, t0
1:  ld t0, (s1); bne t0, s0, 2f; addi s0, s0, 1; sd s0, (s1)
    {KeystoneEnclave.call_host}; {PoolEnclave.call_host}; j 1b
2:  {KeystoneEnclave.exit}; {PoolEnclave.exit}"""


def test_creating_running_destroying_hotplug_and_fences_race_safely(start_harts, request):
    """Defect 9."""
    machine = start_harts(4)
    visitor, *workers = machine.others
    workers = [*map(machine.host.start, workers), machine.host]
    machine.host.await_state(visitor, 1)
    give_pool(machine)
    machine.write(POOL - 7 * 0x10000, assemble(CHURN_PROGRAM))
    # OpenSBI 1.6, confined or not, can wait for ever when it fences a hart that is stopping.
    fenced = machine.harts if "default" in request.node.name else workers
    machine.write(machine.address("fenced_harts"), words(sum(1 << hart.id for hart in fenced)))
    for hart in workers:
        hart.invoke("start_ticks", 10_000)
    for hart in workers:
        hart.begin("churn", hart.id, 250, visitor.id)
    for hart in workers:
        assert hart.finish().cause == -1
    created, destroyed, ran, restarted, corrupted, leaked = machine.words(
        machine.address("churn_tallies"), 6)
    assert (corrupted, leaked) == (0, 0)
    assert min(destroyed, ran) > 20 and restarted > 0
    for hart in workers[:-1]:
        hart.execute("csrw sie, zero")
        machine.host.stop(hart)
    assert destroy_all(machine.host) == created - destroyed
    assert_nothing_is_lost(machine)


def test_100000_wild_calls_hang_nothing_and_lose_nothing(machine):
    witnesses = [KeystoneEnclave(machine, base=POOL - 2 * MIB), PoolEnclave(machine, place=1)]
    for witness in witnesses:
        machine.write(witness.base + SIZE - 8, words(SECRET))
    for seed in range(5):
        machine.host.invoke("wild_host", seed, 12_000, SCRATCH)
        machine.host.call(TIME, 0, FOREVER)
        for witness in witnesses:
            assert witness.invoke("wild_enclave", seed, 4000, witness.spare) > 50
    tallies = machine.words(SCRATCH, 16)
    assert min(tallies[Pool.CREATE:Pool.DESTROY + 1] + tallies[9:12]) > 10
    for witness in witnesses:
        assert not machine.host.can_read(witness.base)
        assert witness.execute("ld a0, (a0)", witness.base + SIZE - 8) == SECRET
    assert destroy_all(machine.host) > 2
    assert_nothing_is_lost(machine)


@pytest.mark.parametrize("cpu", ["rv64,smepmp=on,v=on", "max"])
def test_after_a_warm_reset_no_enclaves_secret_is_in_ram_or_registers(start, cpu):
    machine = start(cpu=cpu, harts=2)
    other = machine.host.start(machine.others[0])
    csrs = "sscratch", "stval", "vsscratch", "vstval", "htimedelta"
    hoard = (MAKE_SECRET + "add t0, a1, a2; sd s1, -8(t0); li t0, 0x6600; csrs sstatus, t0;"
             "fmv.d.x f9, s1; vsetivli zero, 1, e64; vmv.v.x v9, s1;"
             + "".join(f"csrw {name}, s1;" for name in csrs))
    for kind in KeystoneEnclave, PoolEnclave:
        enclave = kind(machine, hoard + kind.call_host, 1)
        assert enclave.event(enclave.run()) == Event.CALL
        assert machine.word(enclave.base + SIZE - 8) == SECRET
    run_elsewhere(PoolEnclave(machine, hoard + SPINNER), other)
    machine.host.begin_call(SRST, 0, 2, 0)
    machine.await_boot()

    for hart in machine.host, machine.host.start(machine.others[0]):
        assert SECRET not in [*map(hart.csr, csrs), hart.execute("fmv.x.d a0, f9"),
                              hart.execute("vsetivli zero, 1, e64; vmv.x.s a0, v9")]
        assert hart.can_read(PRIVATE + 2 * SIZE) and hart.can_read(POOL)
    assert not machine.holds(words(SECRET))
    assert [kind(machine, "j .", 1).id for kind in (KeystoneEnclave, PoolEnclave)] == [0, 0]


def test_destroy_leaves_no_register_or_measurement_in_the_monitor(machine, kind):
    """Defect 12."""
    enclave = kind(machine, MAKE_SECRET + kind.call_host)
    enclave.run()
    assert machine.holds(words(SECRET)) and machine.holds(enclave.measurement)
    enclave.destroy()
    assert not machine.holds(words(SECRET)) and not machine.holds(enclave.measurement)
