"""An image's checksum, in the command and in the loader."""
import json
import struct
import tempfile

import pytest

from bare.runner import run_payload
from harness import CHECKSUM, IMAGE, dorami, pack, unchecked

PLACES = {"jump": 1, "magic": 9, "version": 16, "shorter": 22, "longer": 23, "pool": 27, "key": 40,
          "places": 65, "code's end": 320, "flags": 324, "checksum": CHECKSUM, "padding": 4000,
          "settings": 0x1FFF, "monitor": 0x9000, "loader's variables": 0x22FFF, "firmware": 0x48000,
          "last": -1}


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyed")
    dorami("keygen", folder / "key")
    return pack(folder / "image", "--device-key", folder / "key")


@pytest.fixture
def damaged(keyed, tmp_path, place):
    image = bytearray(keyed.read_bytes())
    image[PLACES[place]] ^= 2
    (tmp_path / "damaged.bin").write_bytes(image)
    return tmp_path / "damaged.bin"


def test_the_checksum_is_the_documented_one(keyed):
    image = keyed.read_bytes()
    code_end, = struct.unpack_from("<I", image, 320)
    total = 0
    for word, in struct.iter_unpack(
            "<Q", image[:CHECKSUM] + image[CHECKSUM + 8:code_end] + image[0x23000:]):
        total = (total ^ total >> 32 ^ word) * 0x9E3779B97F4A7C15 % 2**64
    assert struct.unpack_from("<Q", image, CHECKSUM) == (total,)


@pytest.mark.parametrize("place", PLACES)
def test_each_command_refuses_a_damaged_image_by_name(damaged):
    for command in ["inspect"], ["scan"], ["measure", "--image"], ["boot", "--pool=64M", "--image"]:
        result = dorami(*command, damaged, status=2)
        assert "damaged.bin is unusable: it is damaged" in result.stderr and result.stdout == ""


@pytest.mark.parametrize("place", ["key", "monitor", "firmware", "last"])
def test_the_loader_refuses_a_damaged_image(damaged):
    console = run_payload("containment/arrived", image=damaged, halts=True).console
    assert "the image is refused: it is damaged" in console and "OpenSBI" not in console


def test_the_checksum_is_optional_and_not_measured(tmp_path):
    (tmp_path / "image").write_bytes(unchecked(IMAGE.read_bytes()))
    checked, bare = (json.loads(dorami("inspect", "--json", image).stdout)
                     for image in (IMAGE, tmp_path / "image"))
    assert checked["has_checksum"] and bare == checked | {"has_checksum": False}


def test_padding_after_an_image_is_no_damage(tmp_path):
    (tmp_path / "flash").write_bytes(IMAGE.read_bytes().ljust(1 << 20, b"\xff"))
    assert dorami("measure", tmp_path / "flash").stdout == dorami("measure", IMAGE).stdout


def test_the_checksum_of_the_key_does_not_stay_in_ram(keyed):
    with tempfile.NamedTemporaryFile() as memory:
        run_payload("containment/arrived", image=keyed, harts=2, ram=memory)
        ram = memory.read(4 << 20)
    assert b"DORAMI-C" in ram and keyed.read_bytes()[CHECKSUM:][:8] not in ram
