"""A device's secrets that the stage before hands over, in the Open Profile for DICE's form."""
import json
import os

import pytest

from bare.earlier_stage import placed
from bare.runner import POOL
from device_tree import edited_tree, reserved_memory
from hand_made import PoolEnclave
from harness import boot, dorami, pack
from interface import PAGE
from reference_ed25519 import Key
from release_1 import SAMPLES, release_1

PLACE = POOL - 16 * PAGE
NODE = reserved_memory(f'dice {{ compatible = "google,open-dice"; reg = <0 {PLACE} 0 {PAGE}>; }};')
CHAIN = b"\x03\x81\x46a link"
KEY = SAMPLES / "device-key.txt"


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("handover") / "image", "--handover")


@pytest.fixture
def start_with(start, image, tmp_path):
    def start_machine(attest, seal):
        handover = b"\xA3\x01\x58\x20" + attest + b"\x02\x58\x20" + seal + CHAIN
        return start(image=image,
                     options=edited_tree(tmp_path, NODE) + placed(tmp_path, PLACE, handover))

    return start_machine


def test_one_secret_signs_and_the_other_seals_and_neither_stays_in_ram(start_with):
    attest, seal, other = (os.urandom(32) for _ in range(3))
    machine = start_with(attest, seal)
    assert not any(map(machine.holds, (attest[:8], attest[-8:], seal[:8], seal[-8:])))
    assert machine.read(PLACE, PAGE) == bytes(PAGE)
    enclave = PoolEnclave(machine)
    assert enclave.attest(b"", 0)[-32:] == Key(attest).public
    assert PoolEnclave(start_with(other, seal)).sealing_key() == enclave.sealing_key()
    assert PoolEnclave(start_with(attest, other)).sealing_key() != enclave.sealing_key()


def test_release_1_s_key_keeps_its_sealed_data_when_handed_over(start, start_with, tmp_path):
    old = pack(tmp_path / "old", "--monitor", release_1("monitor.bin"), "--device-key", KEY)
    seed = old.read_bytes()[32:64]
    before, after = PoolEnclave(start(image=old)), PoolEnclave(start_with(seed, seed))
    assert before.sealing_key() == after.sealing_key()
    assert before.attest(b"", 0)[-32:] == after.attest(b"", 0)[-32:]


def test_boot_plays_the_stage_before(image):
    result = boot("sh", "-c", "dorami run --report report --nonce 01 /bin/true && cat report",
                  flags=["--image", image, "--device-key", KEY], text=False)
    assert result.stdout[-32:].hex() == dorami("keygen", "--show", KEY).stdout.strip()


def test_the_commands_keep_a_handover_and_an_embedded_key_apart(image, tmp_path):
    shown = json.loads(dorami("inspect", "--json", image).stdout)
    assert (shown["handover"], shown["development_key"]) == (True, False)
    assert "--device-key FILE" in dorami("boot", "--image", image, status=2).stderr
    assert "pack it with --handover" in dorami("boot", "--device-key", KEY, status=2).stderr
    assert "holds no key" in dorami("pack", "--handover", "--device-key", KEY, "--firmware", "-",
                                    "-o", tmp_path / "image", status=2).stderr
