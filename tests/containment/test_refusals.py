"""What the loader refuses to boot: images changed after packing, and harts it cannot confine."""
import struct

import pytest

from bare.runner import CPUS, WINDOW
from harness import IMAGE, unchecked
from hostile import (HEADER_FIRST_GRANT, HEADER_PLACES, LAYOUT, PAGE, halt_of, puppet_image,
                     puppet_symbol, stage)

PMP = "writes a PMP register"
WRITE = "writes a CSR that is not on the allowed list"
READ = "reads a CSR that is not on the allowed list"
SYSTEM = "is a system instruction that is not on the allowed list"
SPENTRY = LAYOUT["SPENTRY_INSTRUCTION"]

PLANTED = {
    "csrw pmpcfg0": (0x3A051073, PMP),
    "csrs pmpcfg2": (0x3A252073, PMP),
    "csrw pmpaddr8": (0x3B851073, PMP),
    "a second SPEntry": (SPENTRY, PMP),
    "csrw mtvec": (0x30551073, "writes mtvec, the trap vector"),
    "csrci mseccfg": (0x74727073, "writes mseccfg, which governs PMP"),
    "csrs mstatus": (0x30052073, WRITE),
    "csrw mie": (0x30451073, WRITE),
    "csrw medeleg": (0x30251073, WRITE),
    "csrw menvcfg": (0x30A51073, WRITE),
    "csrw misa": (0x30151073, WRITE),
    "csrw tdata1": (0x7A151073, WRITE),
    "csrw mireg": (0x35151073, WRITE),
    "csrw mnepc": (0x74151073, WRITE),
    "csrw of a vendor's CSR": (0x7C051073, WRITE),
    "csrr sscratch": (0x14002573, READ),
    "csrr mtval2": (0x34B02573, READ),
    "mret": (0x30200073, SYSTEM),
    "sret": (0x10200073, SYSTEM),
    "hlv.d": (0x6C054573, SYSTEM),
    "cbo.inval": (0x0005200F, "discards a cache block, which could undo a wipe"),
}


def offset_of(part):
    return puppet_symbol(f"puppet_{part}") - WINDOW


def edited(offset, layout, *values, image=None):
    image = bytearray(image or puppet_image())
    struct.pack_into(layout, image, offset, *values)
    return image


def refusal(instruction, offset, reason):
    return (f"compartment 0 (firmware) is refused: {instruction:#x} at offset {offset:#x} "
            f"of the image {reason}")


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_instruction_is_refused_with_offset_and_reason(name):
    instruction, reason = PLANTED[name]
    offset = offset_of("start") + 0x100
    assert halt_of(edited(offset, "<I", instruction)) == refusal(instruction, offset, reason)


@pytest.mark.parametrize("part, distance", [
    ("start", 0), ("start", 2), ("port", -8), ("port", PAGE + 4), ("data", -6), ("data", -4)])
def test_a_pmp_write_is_found_at_any_even_offset(part, distance):
    offset = offset_of(part) + distance
    assert halt_of(edited(offset, "<I", 0x3A051073)) == refusal(0x3A051073, offset, PMP)


@pytest.mark.parametrize("cpu", CPUS)
def test_a_pmp_write_planted_in_opensbi_is_refused(cpu):
    image = unchecked(IMAGE.read_bytes())
    offset = struct.unpack_from("<4I", image, HEADER_PLACES)[2] - 0x8000
    planted = edited(offset - 4, "<2I", 0x13, 0x3A051073, image=image)
    assert halt_of(planted, cpu=cpu, harts=2) == refusal(0x3A051073, offset, PMP)


@pytest.mark.parametrize("part, distance", [("port", -6), ("data", -2)])
def test_half_a_system_instruction_at_the_end_of_the_code_is_refused(part, distance):
    offset = offset_of(part) + distance
    assert halt_of(edited(offset, "<H", 0x0073)) == refusal(
        0x73, offset, "starts a system instruction that runs past the end of the code")


@pytest.mark.parametrize("distance, instruction, reason", [
    (-4, 0x3A051073, "stands where the SPEntry belongs"),
    (PAGE, 0x00000013, "stands where the gate's fence belongs")])
def test_the_spentry_and_the_fence_must_be_in_place(distance, instruction, reason):
    offset = offset_of("port") + distance
    assert halt_of(edited(offset, "<I", instruction)) == refusal(instruction, offset, reason)


def test_the_firmware_s_own_port_page_is_overwritten():
    image = edited(offset_of("port"), f"{PAGE}s", b"\xAB" * PAGE)
    port = puppet_symbol("puppet_port")
    assert b"\xAB" * 4 not in stage("arrived", image).ram.read(port, port + PAGE)


@pytest.mark.parametrize("field, value", [
    ("start", LAYOUT["MONITOR_CODE_SIZE"] - PAGE), ("port", LAYOUT["MONITOR_DATA_OFFSET"]),
    ("data", LAYOUT["MONITOR_DATA_OFFSET"] - PAGE), ("end", LAYOUT["WINDOW_SIZE"]),
    ("start", LAYOUT["MONITOR_CODE_SIZE"] + 4)])
def test_a_firmware_that_claims_other_memory_is_refused(field, value):
    offset = HEADER_PLACES + 4 * ["start", "port", "data", "end"].index(field)
    assert halt_of(edited(offset, "<I", value)).startswith("the image is refused: its ")


@pytest.mark.parametrize("base, size, what", [
    (0x88000000, PAGE, "overlaps RAM"), (WINDOW + 0x180000, PAGE, "overlaps the monitor"),
    (0x100000, 2**64 - PAGE, "not a range of whole pages")])
def test_a_grant_of_memory_is_refused(base, size, what):
    assert what in halt_of(edited(HEADER_FIRST_GRANT, "<2Q", base, size))


@pytest.mark.parametrize("cpu, cause", [
    ("rv64", "hart 0 lacks Smepmp"),
    ("rv64,zkr=on", "hart 0 lacks Smepmp"),
    ("rv64,pmp=off", "hart 0 lacks Smepmp"),
    ("rv64,smepmp=on,ssctr=on,sscsrind=on", "no Smstateen to shut it"),
    ("rv64,smepmp=on,c=off,zca=on,zcmt=on", "no Smstateen to shut it")])
def test_a_hart_that_cannot_be_confined_is_refused(cpu, cause):
    assert cause in halt_of(puppet_image(), cpu=cpu)
