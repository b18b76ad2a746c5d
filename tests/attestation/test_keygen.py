"""dorami keygen, and the key file."""
import json
import re

import pytest
from harness import dorami
from reference_ed25519 import Key


@pytest.fixture
def key(tmp_path):
    path = tmp_path / "device.key"
    return path, dorami("keygen", "-o", path, umask=0).stdout


def test_the_file_is_private_and_the_printed_key_is_its_public_half(key):
    path, printed = key
    seed = bytes.fromhex(re.search(r"^secret (\w+)$", path.read_text(), re.M)[1])
    assert printed == Key(seed).public.hex() + "\n"
    assert path.stat().st_mode & 0o777 == 0o600
    assert json.loads(dorami("keygen", "--show", path, "--json").stdout) == {
        "public_key": printed.strip()}


def test_each_key_is_new(key, tmp_path):
    assert dorami("keygen", tmp_path / "other.key").stdout != key[1]


def test_nothing_is_overwritten_not_even_through_a_dangling_link(key, tmp_path):
    path, _ = key
    before = path.read_bytes()
    (tmp_path / "link").symlink_to("absent")
    for name in path, tmp_path / "link":
        result = dorami("keygen", name, status=2)
        assert "never overwritten" in result.stderr and result.stdout == ""
    assert path.read_bytes() == before
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["device.key", "link"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_key_survives_being_saved_on_windows(key, encoding):
    path, printed = key
    path.write_text(path.read_text(), encoding, newline="\r\n")
    assert dorami("keygen", "--show", path).stdout == printed


@pytest.mark.parametrize("damage, words", [
    (lambda text: text[:80], "cut short"),
    (lambda text: text.replace("version 1", "version 2"), "version 2"),
    (lambda text: re.sub(r"secret \w{16}", "secret " + "0" * 16, text), "damaged"),
    (lambda text: text.split()[-1], "not a private device key")], ids=range(4))
def test_a_bad_key_file_is_refused_without_showing_the_secret(key, damage, words):
    path, _ = key
    path.write_text(damage(path.read_text()))
    message = dorami("keygen", "--show", path, status=2).stderr
    assert words in message and not re.search(r"[0-9a-f]{16}", message)
