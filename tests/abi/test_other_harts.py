"""Harts that the specification allows, and that differ from QEMU's."""
import pytest

from bare.imitation import Imitation, accesses
from bare.runner import CPUS
from device_tree import reg_of, tree_source
from hand_made import (EXECUTE, HIGH, SCRATCH, PoolEnclave, keystone_create, turn_paging_on)
from harness import DEPS
from interface import DORAMI, IPI, MIB, PAGE, Cause, Error, Event, Pool, Status
from remote import assemble

MTVAL, SCONTEXT, HCONTEXT = 0x343, 0x5A8, 0x6A8
PMPADDR = range(0x3B0, 0x3C0)


def test_no_enclave_lies_where_a_narrow_pmp_cannot_close_it(start, tmp_path):
    def keep_32_bits(stop):
        operand = stop.register(stop.source)
        if not stop.word & 0x4000:
            stop.set_register(stop.source, operand % 2**30)
        stop.run()
        if stop.source != stop.destination:
            stop.set_register(stop.source, operand)

    machine = start(memory=2048 * MIB,
                    options=Imitation(tmp_path, {accesses(*PMPADDR): keep_32_bits}).options)
    top = 2**32 - 3 * MIB
    assert machine.host.call(DORAMI, Pool.GIVE, top, 3 * MIB) == (Error.INVALID_ADDRESS, 0)
    assert keystone_create(machine.host, base=top, size=3 * MIB)[0] == Status.PMP_FAILURE
    base, size = reg_of(tree_source(machine.read_tree()), "dorami-pool")
    assert machine.host.call(DORAMI, Pool.GIVE, base, size) == (0, 0)
    assert not machine.host.can_read(base) and not machine.host.can_read(base + size - PAGE)


def test_instructions_are_emulated_on_a_hart_whose_mtval_stays_zero(start, tmp_path):
    machine = start(options=Imitation(
        tmp_path, {accesses(MTVAL): lambda stop: stop.run(lambda _: 0)}).options)
    enclave = PoolEnclave(machine)
    before, inside, after = (side.csr("time") for side in (machine.host, enclave, machine.host))
    assert before < inside < after

    # In a page that can only be executed, and across its end into one that is not there.
    page = enclave.spare + 3 * PAGE
    machine.write(page, assemble("rdtime a0; ret").ljust(PAGE, b"\0"))
    turn_paging_on(enclave, enclave.spare, [(page, EXECUTE)])
    assert enclave.execute("jr a0", HIGH) > after
    assert enclave.try_code("jr a0", HIGH + PAGE - 2) == (Cause.ILLEGAL, 0, HIGH + PAGE - 2)


@pytest.mark.parametrize("cpu", CPUS)
def test_scontext_is_switched_and_hcontext_blanked(start, tmp_path, cpu):
    def imitate(stop):
        held[stop.hart, stop.word >> 20] = stop.imitate(held.get((stop.hart, stop.word >> 20), 9))

    def turn(own):
        """Gives what the enclave finds, and leaves its own values."""
        machine.write(enclave.shared, bytes(8))
        enclave.begin_run()
        machine.poll(lambda: machine.word(enclave.shared))
        found = exchange(own)
        machine.host.call(IPI, 0, 1, other.id)
        assert other.finish_call() == (0, Event.INTERRUPT)
        other.execute("csrw sip, zero")
        return found

    def exchange(values):
        found = held[other.id, SCONTEXT], held[other.id, HCONTEXT]
        held[other.id, SCONTEXT], held[other.id, HCONTEXT] = values
        return found

    held = {}
    machine = start(cpu=cpu, harts=2,
                    options=Imitation(tmp_path, {accesses(SCONTEXT, HCONTEXT): imitate}).options)
    other = machine.host.start(machine.others[0])
    enclave = PoolEnclave(machine, "1: sd a6, (a6); j 1b")
    enclave.hart = other
    assert exchange((1, 2)) == (0, 0)
    assert turn((3, 4)) == (0, 0)
    assert exchange((5, 6)) == (1, 2)
    assert turn((7, 8)) == (3, 0)


SPELP, SPP = 1 << 23, 1 << 8
GVA, SPV, SPVP = 1 << 6, 1 << 7, 1 << 8

# Catches one trap of the code at 2:, which runs in the mode that sret then leads to.
CATCH = """lla t0, 1f; csrrw t1, stvec, t0; lla t0, 2f; csrw sepc, t0; {}; sret
           2: {}
           .balign 4
           1: csrw stvec, t1; {}"""
AS_GUEST = f"li t0, {SPV}; csrs hstatus, t0; li t0, {SPP}; csrs sstatus, t0"


def skip_if_guests_cannot_be_left(start):
    stock = start(image=DEPS / "fw_dynamic.bin").host
    if stock.execute(CATCH.format(AS_GUEST, "unimp", "csrr a0, scause")) != Cause.ILLEGAL:
        pytest.skip("this QEMU ignores a write to mstatus.MPV, stock OpenSBI's too")


def test_a_redirected_fault_keeps_the_expectation_of_a_landing_pad(start):
    enclave = PoolEnclave(start(cpu="max"))
    jump = CATCH.format(f"csrsi senvcfg, 4; li t0, {SPP}; csrc sstatus, t0", "jr a0",
                        "csrr a0, sstatus")
    assert enclave.execute(jump, SCRATCH) & (SPELP | SPP) == SPELP


def test_an_illegal_instruction_of_a_guest_goes_where_hedeleg_says(start):
    """Without a time CSR the monitor sees every illegal instruction of its host."""
    skip_if_guests_cannot_be_left(start)
    host = start(cpu=f"{CPUS[0]},zicntr=off,sstc=off").host
    guest = "lla t0, 3f; csrw stvec, t0; unimp; 3: csrr a0, scause; csrr a1, sepc; ecall"
    for delegated, result in (0, Cause.ILLEGAL), (1 << Cause.ILLEGAL, 10):
        host.execute("csrw hedeleg, a0", delegated)
        assert host.execute(CATCH.format(AS_GUEST, guest, "csrr a0, scause")) == result
    assert host.csr("vscause") == Cause.ILLEGAL and host.csr("vsstatus") & SPP
    assert host.csr("vsepc") == host.csr("vstvec") - 4


@pytest.mark.parametrize("status, expected", [(0, 0), (1 << 38, GVA)])
def test_a_redirected_trap_says_of_its_address_what_the_hart_said(
        start, tmp_path, status, expected):
    def report(stop):
        stop.run(lambda value: value & ~(1 << 38) | status if is_armed else value)

    skip_if_guests_cannot_be_left(start)
    is_armed = False
    reads_mstatus = {lambda word: word & 0xFFFFF07F == 0x30002073: report}
    machine = start(options=Imitation(tmp_path, reads_mstatus).options)
    enclave = PoolEnclave(machine)
    is_armed = True
    seen = enclave.execute(CATCH.format(AS_GUEST, "jr zero", "csrr a0, hstatus"))
    assert seen & (GVA | SPV | SPVP) == expected | SPV | SPVP


@pytest.mark.parametrize("cpu", CPUS)
def test_an_enclave_can_run_no_guest_and_make_no_guest_s_translation(start, cpu, kind):
    enclave = kind(start(cpu=cpu))
    for text in "csrw hgatp, a0", "csrr a0, hgatp", "hfence.gvma":
        assert enclave.try_code(text).cause == Cause.ILLEGAL
    assert enclave.try_code("hlv.d a0, (a0)", enclave.spare).cause != Cause.NONE
    skip_if_guests_cannot_be_left(start)
    assert enclave.execute(CATCH.format(AS_GUEST + "; li a0, 0", "li a0, 1; ecall", "")) == 0


def test_an_enclave_has_every_form_of_access_to_satp_and_its_program_none(machine):
    enclave = PoolEnclave(machine)
    turn_paging_on(enclave, enclave.spare, [])
    satp, space = enclave.csr("satp"), 5 << 44
    assert enclave.execute("csrrs a0, satp, a0", space) == satp
    assert enclave.execute("csrrc a0, satp, a0; sfence.vma a0, a1", 1 << 44) == satp | space
    assert enclave.execute("csrrsi a0, satp, 0; csrrci zero, satp, 0") == satp | 4 << 44
    assert enclave.execute("csrrwi a0, satp, 0") == satp | 4 << 44
    assert enclave.execute("csrrw zero, satp, a0; csrrw a0, satp, zero", satp) == satp
    assert enclave.csr("satp") == 0
    for text in "csrw satp, zero", "sfence.vma":
        as_user = CATCH.format(f"li t0, {SPP}; csrc sstatus, t0", text + "; ecall",
                               "csrr a0, scause")
        assert enclave.execute(as_user) == Cause.ILLEGAL


def test_hgatp_changes_after_vsatp_and_before_the_fence(start, tmp_path):
    def note(stop):
        steps.append(stop.word >> 20)
        stop.run()

    steps, vsatp, hgatp, fence = [], 0x280, 0x680, 0x620
    machine = start(options=Imitation(tmp_path, {
        accesses(vsatp, hgatp): note, lambda word: word == 0x62000073: note}).options)
    enclave = PoolEnclave(machine, PoolEnclave.call_host)
    steps.clear()
    enclave.run()
    assert steps == [vsatp, hgatp, fence] * 2
