"""The pool interface of include/dorami/sbi.h."""
import pytest

from bare.runner import CPUS, POOL, WINDOW
from hand_made import (POOL_SIZE, PRIVATE, SCRATCH, SHARED, SIZE, SOURCE, KeystoneEnclave,
                       PoolEnclave, give_pool, keystone_create, repeat)
from interface import (AGAIN, CONTROL_SIZE, DORAMI, KEYSTONE, LOAD_MAX, MIB, PAGE, POOL_ENCLAVES,
                       Error, Event, Keystone, Pool)
from remote import assemble

RAM_END = WINDOW + 256 * MIB
BAD_ADDRESS, BAD_PARAM = (Error.INVALID_ADDRESS, 0), (Error.INVALID_PARAM, 0)
BAD_STATE, UNKNOWN = (Error.INVALID_STATE, 0), (Error.NOT_SUPPORTED, 0)

NOT_THE_HOSTS = [(0, PAGE), (0x10000000, PAGE), (WINDOW + 2 * MIB - PAGE, 2 * PAGE),
                 (RAM_END - PAGE, 2 * PAGE), (SCRATCH + 8, PAGE), (SCRATCH, PAGE + 8), (SCRATCH, 0)]
WRAPPING = [(SCRATCH, -PAGE), (-PAGE, 2 * PAGE), (SCRATCH, PAGE - SCRATCH)]


def create(machine, base=POOL, size=SIZE, shared=SHARED, shared_size=PAGE, flags=0):
    return machine.host.call(DORAMI, Pool.CREATE, base, size, shared, shared_size, flags)


def test_each_side_has_its_own_functions_and_each_kind_its_own_interface(machine):
    enclave, foreign = PoolEnclave(machine), KeystoneEnclave(machine)
    assert machine.host.call(DORAMI, Pool.VERSION) == (0, 1)
    for function in *range(14, 24), 2**32, -1:
        assert machine.host.call(DORAMI, function, enclave.id) == UNKNOWN
    for function in *range(16), 31, 2**32 + Pool.RANDOM:
        assert enclave.call(DORAMI, function, 0) == UNKNOWN
    assert enclave.call(KEYSTONE, Keystone.RANDOM) == foreign.call(DORAMI, Pool.RANDOM) == UNKNOWN


def test_the_pool_is_given_once_and_must_be_the_hosts_to_give(machine):
    def give(base, size):
        return machine.host.call(DORAMI, Pool.GIVE, base, size)

    assert create(machine) == BAD_ADDRESS
    enclave = KeystoneEnclave(machine, "j .")
    for base, size in *NOT_THE_HOSTS, *WRAPPING, (enclave.base, PAGE), (enclave.shared, PAGE):
        assert give(base, size) == BAD_ADDRESS, (base, size)
    assert give(POOL, 3 * MIB) == (0, 0)
    assert machine.host.readable_pages(POOL, 3 * MIB) == 0
    assert machine.host.readable_pages(POOL - PAGE, 3 * MIB + 2 * PAGE) == 2
    assert give(POOL, 3 * MIB) == (Error.ALREADY_AVAILABLE, 0)
    assert give(POOL, MIB) == give(SCRATCH, 3 * MIB) == (Error.DENIED, 0)


def test_the_pool_is_refused_when_no_pmp_entry_is_left(machine):
    place = 0
    while keystone_create(machine.host, base=PRIVATE + place * SIZE, shared=SHARED + place * PAGE,
                          shared_size=PAGE)[0] == 0:
        place += 1
    assert machine.host.call(DORAMI, Pool.GIVE, POOL, MIB) == (Error.FAILED, 0)
    machine.host.call(KEYSTONE, Keystone.DESTROY, 0)
    give_pool(machine, MIB)


def test_create_refuses_memory_outside_the_pool_or_in_use(machine):
    other = PoolEnclave(machine, "j .", place=1)
    whole = SIZE + CONTROL_SIZE
    for base, size in [(SCRATCH, PAGE), (POOL - PAGE, SIZE), (POOL + 8, SIZE), (POOL, SIZE + 8),
                       (POOL, 0), (POOL, -PAGE), (POOL, -CONTROL_SIZE), (POOL, POOL_SIZE),
                       (POOL + POOL_SIZE - whole + PAGE, SIZE), (other.base, PAGE),
                       (other.base - whole + PAGE, SIZE), (other.base + whole - PAGE, SIZE)]:
        assert create(machine, base, size) == BAD_ADDRESS, (base, size)
    fitting = [other.base - whole, other.base + whole, POOL + POOL_SIZE - whole]
    for place, base in enumerate(fitting):
        assert create(machine, base, shared=SHARED + place * PAGE) == (0, 1 + place)


def test_create_refuses_a_shared_buffer_that_is_not_the_hosts_and_unknown_flags(machine, kind):
    give_pool(machine)
    other = kind(machine, "j .", place=1)
    for base, size in [*NOT_THE_HOSTS, *WRAPPING, (POOL - PAGE, 2 * PAGE), (POOL + 8 * MIB, PAGE),
                       (other.base, PAGE), (other.shared, PAGE)]:
        assert create(machine, shared=base, shared_size=size) == BAD_ADDRESS, (base, size)
    for flags in 2, 3, 1 << 32:
        assert create(machine, flags=flags) == BAD_PARAM
    assert create(machine, shared_size=3 * PAGE)[0] == 0


def test_load_reads_only_the_hosts_ram_and_stays_within_the_enclave(machine, kind):
    def load(source, size):
        return machine.host.call(DORAMI, Pool.LOAD, enclave_id, source, size)

    give_pool(machine)
    other = kind(machine, "j .", place=1)
    _, enclave_id = create(machine, size=LOAD_MAX + PAGE)
    for source, size in *NOT_THE_HOSTS, (other.base, PAGE), (POOL - PAGE, 2 * PAGE):
        assert load(source, size) == BAD_ADDRESS, (source, size)
    assert load(SOURCE, LOAD_MAX + PAGE) == load(SOURCE, -PAGE) == BAD_PARAM
    assert load(SOURCE, LOAD_MAX) == (0, 0)
    assert load(SOURCE, 2 * PAGE) == BAD_PARAM
    assert load(SOURCE, PAGE) == (0, 0)
    assert load(SOURCE, PAGE) == BAD_PARAM


def test_each_call_is_accepted_in_its_states_alone(machine):
    def call(name):
        return machine.host.call(DORAMI, Pool[name], 0, SOURCE, PAGE)

    def refuses(*names):
        return all(call(name) == BAD_STATE for name in names)

    give_pool(machine)
    machine.write(SOURCE, assemble(f"{PoolEnclave.call_host}; li a0, -3; {PoolEnclave.exit}"))
    assert create(machine, size=12 * MIB) == (0, 0) and refuses("RUN")
    assert call("LOAD") == (0, 0)
    assert call("FINISH") == (0, AGAIN) and refuses("LOAD", "RUN")
    assert call("FINISH") == (0, 0) and refuses("LOAD", "FINISH")
    assert call("RUN") == (0, Event.CALL) and refuses("LOAD", "FINISH")
    assert call("RUN") == (0, -3 << 32 | Event.EXIT) and refuses("LOAD", "FINISH", "RUN")
    assert call("DESTROY") == (0, AGAIN) and refuses("LOAD", "FINISH", "RUN")
    assert create(machine) == BAD_ADDRESS
    assert call("DESTROY") == (0, 0) and refuses("LOAD", "FINISH", "RUN", "DESTROY")


def test_an_id_out_of_range_names_no_enclave(machine):
    enclaves = [kind(machine, "j .") for kind in (KeystoneEnclave, PoolEnclave)]
    for unknown in 1, POOL_ENCLAVES, 1 << 32, 1 << 58, *range(-16, 0):
        assert machine.host.call(DORAMI, Pool.DESTROY, unknown) == BAD_STATE
    assert [enclave.destroy() for enclave in enclaves] == [(0, 0)] * 2


@pytest.mark.parametrize("steps", [[], [Pool.LOAD], [Pool.LOAD, Pool.FINISH]])
def test_a_half_made_enclave_is_wiped_whole(machine, steps):
    size = 9 * MIB
    machine.write(SOURCE, b"\xA5" * PAGE)
    machine.write(POOL, b"\xA5" * (size + PAGE))
    give_pool(machine)
    create(machine, size=size)
    for step in steps:
        assert machine.host.call(DORAMI, step, 0, SOURCE, PAGE)[0] == 0
    assert repeat(machine.host, Pool.DESTROY, 0) == (0, 0)
    assert machine.read(POOL, size + PAGE) == bytes(size + PAGE)


def test_what_the_host_left_in_the_pool_is_gone_when_an_enclave_starts(machine):
    machine.write(POOL, b"\xA5" * 2 * SIZE)
    enclave = PoolEnclave(machine, f"mv a0, s0; {PoolEnclave.exit}")
    assert machine.read(POOL, SIZE) == enclave.image.ljust(SIZE, b"\0")
    assert enclave.run() == (0, Event.EXIT)


def test_every_id_can_be_live_at_once(machine):
    host, stride = machine.host, PAGE + CONTROL_SIZE
    give_pool(machine)
    machine.write(SOURCE, assemble(f"srli a0, a1, 12; {PoolEnclave.exit}"))
    for i in range(POOL_ENCLAVES):
        assert create(machine, POOL + i * stride, PAGE, SHARED + i * PAGE) == (0, i)
        assert host.call(DORAMI, Pool.LOAD, i, SOURCE, PAGE) == (0, 0)
        assert host.call(DORAMI, Pool.FINISH, i) == (0, 0)
    assert create(machine, POOL + 32 * MIB, shared=SCRATCH) == (Error.FAILED, 0)
    for i in range(POOL_ENCLAVES):
        assert host.call(DORAMI, Pool.RUN, i) == (0, (POOL + i * stride) // PAGE << 32)
    assert host.call(DORAMI, Pool.DESTROY, 300) == (0, 0)
    assert create(machine, POOL + 32 * MIB, shared=SCRATCH) == (0, 300)


@pytest.mark.parametrize("cpu", [CPUS[0], CPUS[0] + ",zbb=off"])
def test_no_call_takes_two_million_instructions_even_for_256_mib(start, cpu):
    machine = start(cpu=cpu, memory=512 * MIB, options=["-icount", "shift=0"])
    give_pool(machine, 320 * MIB)
    for i in range(POOL_ENCLAVES - 1):
        assert create(machine, POOL + 257 * MIB + i * 3 * PAGE, PAGE, PRIVATE + i * PAGE)[0] == 0
    enclave = PoolEnclave(machine, size=256 * MIB, pool_size=320 * MIB)
    last_page = enclave.base + enclave.size - PAGE
    assert enclave.execute("sd a1, (a0); ld a0, (a0)", last_page, 9) == 9
    for service, size in ("ATTEST", 1024), ("SEALING_KEY", 4096), ("RANDOM", 0):
        assert enclave.service(service, enclave.buffer + 1, enclave.spare + 1, size)[0] == 0
    assert enclave.destroy() == (0, 0)
    assert machine.word(last_page) == 0
    assert 100_000 < enclave.longest_call < 2_000_000
    assert 100_000 < machine.host.longest_call < 2_000_000
