"""The library, on the build machine. Most cases are in C, and named there."""
import re
from pathlib import Path

import pytest

from harness import BUILD, ROOT, run
from reference_vault import BLOCK, Vault

PROGRAMS = BUILD / "tests/vault"
SOURCES = {"semantics.c": "real", "crashes.c": "real", "tampering.c": "real", "scale.c": "plain"}
CASES = {case: cipher for source, cipher in SOURCES.items()
         for case in re.findall(r"^CASE\((\w+)\)", Path(__file__).with_name(source).read_text(),
                                re.MULTILINE)}
STORED = ROOT / "tests/compatibility/samples/vault-1"


def key_of(version):
    return version.to_bytes(32, "little")


def sample(text):
    content = bytes(BLOCK) + text
    empty = {f"empty {letter}": b"" for letter in "abcdefghijklmnopqrstuvwxyz"}
    return {"folder": {"l" * 255: content, **empty}, "twin": content, "link": "a secret target"}


def update(data):
    return run(PROGRAMS / "real", "update_sample", input=data, text=False).stdout


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    run(PROGRAMS / CASES[case], case)


def test_the_format_is_as_documented():
    written = run(PROGRAMS / "real", "write_sample", text=False).stdout
    assert Vault(written, key_of).content() == sample(b"after a hole")


def test_a_stored_vault_of_format_1_opens():
    assert Vault(update(STORED.read_bytes()), key_of).content() == sample(b"of version 2")


def test_an_earlier_version_knows_no_key_of_what_a_later_one_wrote():
    old = Vault(STORED.read_bytes(), key_of)
    new = Vault(update(old.data), key_of)
    assert old.content() != new.content() and (old.version, new.version) == (1, 2)
    written = {block for block in new.keys
               if new.data[block * BLOCK:][:BLOCK] != old.data[block * BLOCK:][:BLOCK]}
    assert written and not {new.keys[block] for block in written} & set(old.keys.values())


def test_it_links_with_no_c_library():
    assert run("riscv64-linux-gnu-nm", "--undefined-only", PROGRAMS / "bare.o").stdout == ""
