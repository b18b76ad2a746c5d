"""What the stage before DORAMI leaves in registers, in the device tree and in RAM."""
import pytest

from bare.earlier_stage import earlier_stage, placed
from bare.runner import CPUS, POOL, SPARE_RAM, WINDOW
from device_tree import edited_tree, reg_of, reserved_memory, tree_source
from hand_made import SCRATCH, KeystoneEnclave, PoolEnclave
from harness import QEMU_11
from interface import DORAMI, MIB, PAGE, Cause, Error, Pool
from remote import words

AIA = "virt,aia=aplic-imsic"
SECRET = words(0x5EC2E7D0_2A3141C5)
RAM_END = WINDOW + 256 * MIB


@pytest.mark.parametrize("cpu", [CPUS[0], "max"])
def test_virtual_interrupts_that_it_enabled_do_not_join_two_enclaves(start, tmp_path, cpu):
    machine = start(cpu=cpu, board=AIA,
                    options=earlier_stage(tmp_path, "li t0, 0x202; csrw mvien, t0"))
    first, second = PoolEnclave(machine), PoolEnclave(machine, place=1)
    first.execute("csrw sie, a0", 0x222)
    assert second.csr("sie") == 0


def test_the_lower_stateen_registers_start_at_zero(start, tmp_path):
    fill = "".join(f"li t0, -1; csrw mstateen{n}, t0; csrw hstateen{n}, t0;" for n in range(4))
    machine = start(cpu="max", options=earlier_stage(tmp_path, fill))
    assert machine.host.csr("hstateen0") == 0
    for puppet in machine.host, PoolEnclave(machine):
        assert puppet.try_code("csrr a0, hstateen1").cause == Cause.ILLEGAL


@pytest.mark.parametrize("entry", [16, 63])
def test_its_rule_for_everything_opens_nothing_to_an_enclave(start, tmp_path, entry):
    rule = (f"li t0, -1; csrw pmpaddr{entry}, t0; li t0, 0x1F << {entry % 8 * 8};"
            f"csrw pmpcfg{entry // 8 * 2}, t0")
    machine = start(qemu=QEMU_11, cpu=f"{CPUS[0]},num-pmp-regions=64",
                    options=earlier_stage(tmp_path, rule))
    assert not PoolEnclave(machine).can_read(SCRATCH)


def test_a_small_rule_from_before_a_reset_does_not_stop_the_wipe(start, tmp_path):
    """QEMU keeps its range until its address changes, and refuses a cbo.zero across its end."""
    mark = SPARE_RAM + MIB
    machine = start(qemu=QEMU_11, cpu="max", options=earlier_stage(tmp_path, f"""
        li t0, {mark}; ld t1, (t0); bnez t1, 8f; sd t0, (t0)
        li t0, {WINDOW + MIB >> 2}; csrw pmpaddr3, t0; li t0, 0x18181818; csrw pmpcfg0, t0
        li t0, 0x100000; li t1, 0x7777; sw t1, (t0)
    7:  j 7b
    8:"""))
    assert machine.word(mark) == mark and not PoolEnclave(machine).can_read(SCRATCH)


def test_its_trigger_does_not_fire_in_an_enclave(start, tmp_path):
    on_supervisor_load = 2 << 60 | 1 << 4 | 1
    machine = start(options=earlier_stage(tmp_path, f"""
        csrwi tselect, 1; li t0, {POOL + MIB // 2}; csrw tdata2, t0
        li t0, {on_supervisor_load}; csrw tdata1, t0"""))
    assert PoolEnclave(machine).try_code("ld a0, (a0)", POOL + MIB // 2).cause == Cause.NONE


# Each gives machine mode the lower 4 GiB, and then denies it whatever has no rule.
RULES = {
    "the first entry, locked": "li t0, 0x1FFFFFFF; csrw pmpaddr0, t0; li t0, 0x9F",
    "a range that starts in the first": "li t0, 4; csrw pmpaddr0, t0; li t0, 1 << 30;"
                                        "csrw pmpaddr1, t0; li t0, 0x8F00",
    "a later entry": "li t0, 0x1FFFFFFF; csrw pmpaddr7, t0; li t0, 0x18 << 56",
}


@pytest.mark.parametrize("rule", RULES)
def test_it_may_leave_machine_mode_confined_to_its_rules(start, tmp_path, rule):
    stage = f"csrsi mseccfg, 4; {RULES[rule]}; csrw pmpcfg0, t0; csrsi mseccfg, 2"
    machine = start(harts=2, options=earlier_stage(tmp_path, stage, harts=2))
    enclave = PoolEnclave(machine)
    assert enclave.can_read(enclave.base) and not enclave.can_read(SCRATCH)
    assert not machine.host.start(machine.others[0]).can_read(enclave.base)


@pytest.mark.parametrize("edit", [
    reserved_memory(f"other {{ reg = <0 {RAM_END - 60 * MIB} 0 {PAGE}>; no-map; }};"),
    reserved_memory(f"other {{ reg = <0 0x100 0 4>, <0 {RAM_END - 60 * MIB} 0 {PAGE}>; }};"),
    ("/dts-v1/;", f"/dts-v1/; /memreserve/ {RAM_END - 60 * MIB} {PAGE};")])
def test_the_pool_avoids_what_it_has_reserved(start, tmp_path, edit):
    base, size = reg_of(tree_source(start(options=edited_tree(tmp_path, edit)).read_tree()),
                        "dorami-pool")
    assert size >= 64 * MIB and not base <= RAM_END - 60 * MIB < base + size


def enclave_with_a_secret(machine, base):
    enclave = KeystoneEnclave(machine, "j .", base=base, size=4 * PAGE)
    machine.write(base, SECRET * (enclave.size // len(SECRET)))


def test_a_secret_does_not_survive_in_room_that_the_tree_claims_but_does_not_fill(start, tmp_path):
    """As U-Boot's SPL does, this stage adds to the size in the header and writes nothing there."""
    machine = start(options=earlier_stage(tmp_path, "li t0, 1; sb t0, 5(a1)"))
    enclave_with_a_secret(machine, machine.tree + 4 * PAGE)
    machine.reset()
    assert not machine.holds(SECRET)


def test_nor_in_the_padding_of_the_tree(start, tmp_path):
    options = edited_tree(tmp_path, ('model = "[^"]*"', 'model = "12345678"'))
    options[1].write_bytes(options[1].read_bytes().replace(b"12345678\0\0\0\0", b"12345678\0SEC"))
    assert b"12345678\0\0\0\0" in start(options=options).read_tree()


def test_nor_under_an_initramfs_which_is_then_loaded_anew(start, tmp_path):
    """The tree names four pages, of which the stage writes one."""
    base = POOL
    chosen = f"chosen {{ linux,initrd-start = <{base}>; linux,initrd-end = <{base + 4 * PAGE}>;"
    machine = start(options=[*edited_tree(tmp_path, ("chosen {", chosen)),
                             *placed(tmp_path, base, b"x" * PAGE)])
    enclave_with_a_secret(machine, base)
    machine.reset()
    assert not machine.holds(SECRET)
    assert machine.read(base, PAGE) == b"x" * PAGE


def stage_with_seed(folder, seed):
    """QEMU makes a new seed at each reset. This stage finds it by a marker, and overwrites it."""
    marked = edited_tree(folder, (r"rng-seed =", "marker = <0x4D4D4D4D>; rng-seed ="))
    return marked + earlier_stage(folder, """
        mv t0, a1; li t1, 0x4D4D4D4D
    1:  addi t0, t0, 4; lw t2, (t0); bne t2, t1, 1b
    """ + "".join(f"li t1, {word}; sw t1, {16 + 4 * i}(t0);" for i, word in enumerate(seed)))


def first_random(machine):
    return PoolEnclave(machine).call(DORAMI, Pool.RANDOM)


def test_a_constant_seed_repeats_no_number_and_stops_counting_once_it_shows(start, tmp_path):
    options = stage_with_seed(tmp_path, range(1, 9))
    machine, twin = start(options=options), start(options=options)
    numbers = first_random(machine), first_random(twin)
    assert numbers[0][0] == numbers[1][0] == 0 and numbers[0] != numbers[1]
    # An enclave here makes the loader wipe and reset once more.
    KeystoneEnclave(machine, "j .")
    machine.reset()
    assert b"the rng-seed is a constant" in machine.boot_messages
    assert first_random(machine) == (Error.FAILED, 0)


def test_a_seed_of_one_value_does_not_count(start, tmp_path):
    assert first_random(start(options=stage_with_seed(tmp_path, [0] * 8))) == (Error.FAILED, 0)
