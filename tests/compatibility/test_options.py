"""Release 1's options, and each way to cut them short that it took."""
import re

import pytest

from harness import IMAGE, dorami, run
from release_1 import release_1

COMMANDS = ["boot", "run", "scan", "pack", "inspect", "keygen", "measure", "verify"]


@pytest.mark.parametrize("command", COMMANDS)
def test_an_abbreviation_means_what_it_did(command):
    """The refusal of a surplus or a missing value shows which option was understood."""
    old = release_1("bin/dorami")
    names = set(re.findall(r"--[a-z][a-z-]+", run(old, command, "--help").stdout))
    answers = {(name, name[:end]): run(old, command, f"{name[:end]}=x", "--?", status=2).stderr
               for name in names for end in range(3, len(name) + 1)}
    known = {key: text for key, text in answers.items() if "=x is not an option" not in text}
    assert known
    for (name, short), text in known.items():
        ending = "=x" if "takes no value" in text or name == "--gdb" else ""
        assert re.search(f": {name}[ :]", dorami(command, short + ending, status=2).stderr), short


def test_an_abbreviation_takes_its_value_and_later_options_stay_usable(tmp_path):
    public = dorami("keygen", tmp_path / "key").stdout
    dorami("pack", "--dev", tmp_path / "key", "--o", tmp_path / "image")
    assert public in dorami("inspect", tmp_path / "image").stdout
    assert dorami("measure", "--j", f"--i={IMAGE}").stdout.startswith('{"kind": "monitor"')
    assert "--nonce-hex is empty" in dorami("run", "--nonce-h=", "x", status=2).stderr


def test_one_that_was_ambiguous_still_is():
    assert "--d is short for several options" in dorami("run", "--d", "x", status=2).stderr
