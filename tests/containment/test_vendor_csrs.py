"""What the loader makes of the CSRs that an image's settings allow, whatever `pack` has checked."""
import struct

import pytest

from harness import BUILD, pack, unchecked
from hostile import HEADER_PLACES, PAGE, halt_of, puppet_image, stage

ALLOWED_CSRS = PAGE + 16

# The privileged specification's table of numbers.
CUSTOM = {csr for first in (0x5C0, 0x6C0, 0x7C0, 0x9C0, 0xAC0, 0xBC0, 0xCC0, 0xDC0, 0xEC0, 0xFC0)
          for csr in range(first, first + 64)} | set(range(0x800, 0x900))


def write_of(csr):
    return csr << 20 | 0x51073


def planted(words, first, last, image=None, compartment=0):
    image = bytearray(unchecked(image or puppet_image()))
    start = struct.unpack_from("<I", image, HEADER_PLACES + 16 * compartment)[0]
    struct.pack_into("<2H", image, ALLOWED_CSRS, first, last)
    struct.pack_into(f"<{len(words)}I", image, start + 0x100, *words)
    return image


def test_every_vendor_s_csr_can_be_allowed_and_the_loader_warns():
    results = stage("arrived", planted([write_of(csr) for csr in CUSTOM], 1, 0xFFF))
    assert "warning: the firmware has vendor CSRs" in results.console


@pytest.mark.parametrize("csr", [0x305, 0x3A0, 0x3C0, 0x4C0, 0x747, 0x7BF, 0x900, 0xBBF])
def test_no_standard_csr_can_be_allowed(csr):
    assert f"refused: {write_of(csr):#x}" in halt_of(planted([write_of(csr)], 1, 0xFFF))


@pytest.mark.parametrize("word", [write_of(0x7C8), write_of(0x7CC), 0x7C900073, 0x7C904073])
def test_an_allowed_range_admits_accesses_to_its_csrs_and_nothing_else(word):
    image = planted([write_of(0x7C9), write_of(0x7CB), word], 0x7C9, 0x7CB)
    assert f"refused: {word:#x}" in halt_of(image)


def test_a_module_gets_none(tmp_path):
    image = pack(tmp_path / "image", "--module", BUILD / "tests/fuzz/module.elf",
                 "--serves", "0x09000001").read_bytes()
    assert "compartment 1 (module) is refused" in halt_of(
        planted([write_of(0x7C9)], 0x7C9, 0x7C9, image, compartment=1))


def test_a_range_after_an_empty_one_does_not_count():
    """The loader and `inspect` look at the first to tell whether the firmware has any."""
    image = planted([write_of(0x7C9)], 0, 0)
    struct.pack_into("<2H", image, ALLOWED_CSRS + 4, 0x7C9, 0x7C9)
    assert f"refused: {write_of(0x7C9):#x}" in halt_of(image)
