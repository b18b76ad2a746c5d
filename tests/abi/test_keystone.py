"""Keystone's calls, statuses and registers."""
import pytest

from bare.runner import POOL, WINDOW
from hand_made import (BLOCKS, HIGH, PRIVATE, READ, SCRATCH, SHARED, SHARED_SIZE, SIZE,
                       KeystoneEnclave, create_block, give_pool, keystone_create, turn_paging_on)
from interface import KEYSTONE, MIB, PAGE, Keystone, Status
from remote import words

RAM_END = WINDOW + 256 * MIB
UART, CLINT = 0x10000000, 0x2000000
TICKET = 0x5449434B45540000


def test_each_side_is_refused_the_functions_that_are_not_its_own(machine):
    enclave = KeystoneEnclave(machine)
    for caller, other_side, unknown in (machine.host, 3000, 2004), (enclave, 2000, 3005):
        expected = {0: Status.DEPRECATED, 101: Status.DEPRECATED, 1999: Status.DEPRECATED}
        expected |= {other_side + n: Status.PROHIBITED for n in (0, 1, 2, 3, 4, 5, 6, 999)}
        expected |= {function: Status.UNIMPLEMENTED
                     for function in (unknown, 5000 - other_side, 4000, 4001, 2001 + 2**32, -1)}
        for function, status in expected.items():
            assert caller.call(KEYSTONE, function, 1, 1) == (status, 0), function


def test_create_refuses_a_malformed_block(machine):
    for fields in [dict(size=0, runtime=0, application=0, free=0), dict(shared_size=0),
                   dict(size=-PAGE), dict(shared_size=-PAGE), dict(runtime=-PAGE),
                   dict(runtime=2 * PAGE + 1), dict(application=3 * PAGE + 1), dict(free=SIZE + 1),
                   dict(application=SIZE, free=SIZE)]:
        assert keystone_create(machine.host, **fields) == (Status.BAD_ARGUMENT, 0), fields
    assert keystone_create(machine.host, runtime=0, application=SIZE - 1, free=SIZE) == (0, 0)


def test_create_refuses_regions_that_pmp_cannot_name(machine):
    for fields in [dict(base=PRIVATE + 8), dict(size=SIZE + 8), dict(shared_size=PAGE // 2),
                   dict(shared=SHARED + PAGE), dict(shared_size=3 * PAGE)]:
        assert keystone_create(machine.host, **fields) == (Status.PMP_FAILURE, 0), fields


def test_create_refuses_regions_that_are_not_the_hosts_ram(machine):
    """Defect 10."""
    give_pool(machine)
    for address in 0, UART, CLINT, WINDOW, WINDOW + 2 * MIB - SHARED_SIZE, POOL, RAM_END, 1 << 56:
        for fields in dict(base=address, size=SHARED_SIZE), dict(shared=address):
            assert keystone_create(machine.host, **fields) == (Status.PMP_FAILURE, 0), fields
    for end in POOL, RAM_END:
        assert keystone_create(machine.host, base=end - SIZE + PAGE) == (Status.PMP_FAILURE, 0)
    assert keystone_create(machine.host, base=RAM_END - SIZE) == (0, 0)


def test_create_refuses_regions_that_overlap(machine, kind):
    other = kind(machine, "j .", place=1)
    last_page = other.base + SIZE - PAGE
    for fields in [dict(shared=PRIVATE), dict(shared=PRIVATE + SIZE - SHARED_SIZE),
                   dict(base=last_page), dict(base=other.base - SIZE + PAGE),
                   dict(shared=last_page, shared_size=PAGE), dict(shared=other.shared),
                   dict(base=other.shared + SHARED_SIZE - PAGE)]:
        assert keystone_create(machine.host, **fields) == (Status.PMP_FAILURE, 0), fields
    assert keystone_create(machine.host, base=PRIVATE + SIZE)[0] == 0


def test_the_block_is_read_through_page_tables_unaligned_and_across_pages(machine):
    host, first, second = machine.host, BLOCKS + 5 * PAGE, BLOCKS + 2 * PAGE
    turn_paging_on(host, SCRATCH, [(first, READ), (second, READ)])
    for split in 64, 24, 13:
        machine.write(first + PAGE - split, create_block()[:split])
        machine.write(second, create_block()[split:])
        assert host.call(KEYSTONE, Keystone.CREATE, HIGH + PAGE - split) == (0, 0)
        assert not host.can_read(PRIVATE)
        assert host.call(KEYSTONE, Keystone.DESTROY, 0) == (0, 0)
    assert host.call(KEYSTONE, Keystone.CREATE, HIGH + 2 * PAGE - 56) == (Status.OVERLAP, 0)


def test_the_block_is_read_with_the_hosts_rights(machine, kind):
    other = kind(machine, create_block(), place=1)
    for address in 0, WINDOW + 0x1000, WINDOW + 0x180000, other.base, -8, TICKET + other.id:
        assert machine.host.call(KEYSTONE, Keystone.CREATE, address) == (Status.OVERLAP, 0)


def test_create_closes_the_memory_and_zeroes_the_shared_buffer_and_free_memory(machine):
    """Defect 11: Keystone leaves in free memory whatever the host has put there."""
    size, free = 9 * MIB + PAGE, 3 * PAGE + 5
    machine.write(PRIVATE, b"\xA5" * (size + 1))
    machine.write(SHARED, b"\xA5" * (SHARED_SIZE + 1))
    assert keystone_create(machine.host, size=size, free=free) == (0, 0)
    assert machine.read(SHARED, SHARED_SIZE + 1) == bytes(SHARED_SIZE) + b"\xA5"
    assert machine.read(PRIVATE, size + 1) == b"\xA5" * free + bytes(size - free) + b"\xA5"
    assert machine.host.readable_pages(PRIVATE, size) == 0
    assert machine.host.readable_pages(PRIVATE - PAGE, size + 2 * PAGE) == 2


def test_destroy_zeroes_and_reopens_the_memory_and_leaves_the_shared_buffer(machine):
    size = 17 * MIB + PAGE
    enclave = KeystoneEnclave(machine, "j .", size=size)
    machine.write(enclave.base, b"\xA5" * (size + 1))
    machine.write(enclave.shared, b"kept")
    assert enclave.destroy() == (0, 0)
    assert machine.read(enclave.base, size + 1) == bytes(size) + b"\xA5"
    assert machine.read(enclave.shared, 4) == b"kept"
    assert machine.host.readable_pages(enclave.base, size) == size // PAGE
    assert enclave.destroy() == (Status.NOT_DESTROYABLE, 0)


def test_an_id_is_the_lowest_free_and_has_64_bits(machine):
    """Defect 12."""
    enclaves = [KeystoneEnclave(machine, "j .", place) for place in range(3)]
    assert [enclave.id for enclave in enclaves] == [0, 1, 2]
    enclaves[1].destroy()
    assert KeystoneEnclave(machine, "j .", 4).id == 1
    for unknown in 3, 12, 508, 1 << 32, TICKET, -1:
        for function, status in [(Keystone.RUN, Status.NOT_FRESH),
                                 (Keystone.RESUME, Status.NOT_RESUMABLE),
                                 (Keystone.DESTROY, Status.NOT_DESTROYABLE)]:
            assert machine.host.call(KEYSTONE, function, unknown) == (status, 0)


def test_run_comes_once_and_resume_only_after_it(machine):
    enclave = KeystoneEnclave(machine, f"1: {KeystoneEnclave.call_host}; j 1b")
    statuses = [machine.host.call(KEYSTONE, Keystone[name], enclave.id)[0]
                for name in ("RESUME", "RUN", "RUN", "RESUME", "DESTROY", "RESUME")]
    assert statuses == [Status.NOT_RESUMABLE, Status.EDGE_CALL, Status.NOT_FRESH, Status.EDGE_CALL,
                        Status.OK, Status.NOT_RESUMABLE]


@pytest.mark.parametrize("reason, status, a0_after", [
    (1, Status.EDGE_CALL, 0), (0, Status.INTERRUPTED, 0), (7, Status.UNKNOWN, 7),
    (2**32 + 1, Status.UNKNOWN, 2**32 + 1)])
def test_stop_gives_its_status_and_keeps_a1_on_both_sides(machine, reason, status, a0_after):
    enclave = KeystoneEnclave(machine)
    enclave.begin_call(KEYSTONE, Keystone.STOP, reason, 0x1234)
    assert enclave.run() == (status, machine.host.sent[11])
    assert enclave.finish_call() == (a0_after, 0x1234)


def test_exit_gives_its_value_and_is_final(machine):
    """Defect 5."""
    enclave = KeystoneEnclave(machine, f"li a0, -2 << 40; {KeystoneEnclave.exit}; j .")
    assert enclave.run() == (Status.OK, -2 << 40)
    assert machine.host.call(KEYSTONE, Keystone.RESUME, 0) == (Status.NOT_RESUMABLE, 0)
    assert machine.host.call(KEYSTONE, Keystone.RUN, 0) == (Status.NOT_FRESH, 0)
    assert enclave.destroy() == (0, 0)


@pytest.mark.parametrize("board, harts, most", [
    ("virt", 1, 8), ("virt,aclint=on", 2, 8), ("virt,aia=aplic-imsic", 3, 6)])
def test_at_least_six_live_at_once_beside_the_pool(start, board, harts, most):
    """Defect 15."""
    machine = start(board=board, harts=harts)
    give_pool(machine)
    places = [PRIVATE + offset * MIB for offset in (40, 2, 90, 17, 170, 64, 5, 201, 33, 80)]
    enclaves = [KeystoneEnclave(machine, f"mv a0, a1; {KeystoneEnclave.exit}", place, base=base)
                for place, base in enumerate(places[:most])]
    one_more = dict(base=places[most], shared=SCRATCH)
    assert keystone_create(machine.host, **one_more) == (Status.PMP_FAILURE, 0)
    assert machine.host.can_read(places[most])
    for enclave in enclaves:
        assert enclave.run() == (Status.OK, enclave.base)
        assert not any(machine.host.can_read(other.base) for other in enclaves)
    enclaves[2].destroy()
    assert keystone_create(machine.host, **one_more) == (0, 2)


def test_regions_of_two_pmp_entries_come_and_go_without_taking_the_hosts(machine):
    """Defects 12 and 15."""
    def make(place):
        return KeystoneEnclave(machine, "j .", place, size=3 * PAGE)

    enclaves = [make(place) for place in range(5)]
    assert keystone_create(machine.host, base=SCRATCH, size=3 * PAGE, shared=POOL)[0] != 0
    for place in 4, 0, 2:
        enclaves[place].destroy()
        make(place)
        assert machine.host.readable_pages(PRIVATE, 16 * MIB) == 16 * MIB // PAGE - 15


def test_interrupts_are_taken_during_create_and_destroy_which_look_like_single_calls(start):
    """Defect 14. Every call of a puppet checks that it keeps all registers but a0 and a1."""
    machine = start(options=["-icount", "shift=0"])
    ticks = machine.address("ticks_at_ecall")
    machine.host.invoke("start_ticks", 1000)
    enclave = KeystoneEnclave(machine, bytes(MIB // 4), size=64 * MIB)
    assert machine.word(ticks) > 20
    machine.write(ticks, words(0))
    assert enclave.destroy() == (0, 0)
    assert machine.word(ticks) > 5
