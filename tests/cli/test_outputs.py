"""No output of any command replaces a private key, or what the command reads."""
import os
import shutil
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, DORAMI, IMAGE, dorami, run

SIGN = ["sign", "--key", "author.key", "--name", "a", "--version", "1"]
WRITERS = {
    "pack": lambda name: ["pack", "-o", name],
    "keygen": lambda name: ["keygen", "-o", name],
    "bundle": lambda name: ["bundle", "--folder", "empty", "-o", name],
    "sign": lambda name: [*SIGN, "-o", name, "./hello"],
    "reseal": lambda name: ["reseal", "x", "--image", IMAGE, "--enclave", "00", "--signed", "y",
                            "-o", name],
    "run": lambda name: ["run", "--nonce", "00", "--report", name, "./hello"],
    "boot": lambda name: ["boot", "--fetch", f"/tmp/{name}", "true"],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    dorami("keygen", "device.key", cwd=folder)
    dorami("keygen", "--author", "author.key", cwd=folder)
    (folder / "link").symlink_to("device.key")
    os.link(folder / "device.key", folder / "second name")
    text = (folder / "device.key").read_text()
    (folder / "newer").write_text(text.replace("version 1", "version 2"))
    (folder / "damaged").write_text(text[:-20])
    (folder / "ssh").write_text("-----BEGIN OPENSSH PRIVATE KEY-----\n")
    (folder / "table").write_text("acme,timer clint\n")
    (folder / "empty").mkdir()
    shutil.copy(BUILD / "examples/hello", folder)
    return folder


def refusal(folder, arguments, name):
    before = (folder / name).read_bytes()
    result = dorami(*arguments, status=2, cwd=folder)
    assert (folder / name).read_bytes() == before and result.stdout == ""
    return result.stderr


@pytest.mark.parametrize("writer", WRITERS)
def test_no_private_key_is_overwritten(folder, writer):
    for name in "device.key", "author.key", "link", "second name", "newer", "damaged", "ssh":
        assert "private key, which is never" in refusal(folder, WRITERS[writer](name), name)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_folder_is_refused_before_any_work(folder, writer):
    assert "empty is a folder" in dorami(*WRITERS[writer]("empty"), status=2, cwd=folder).stderr


def test_a_file_that_cannot_be_read_may_be_a_key():
    nobody = {"user": 65534} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as public:
        os.chmod(public, 0o777)
        closed = Path(public, "closed")
        closed.write_text("another's")
        closed.chmod(0)
        result = run(shutil.copy(DORAMI, public), "bundle", "--folder", public, "-o", closed,
                     status=2, **nobody)
    assert "may be a private key" in result.stderr


def test_keygen_run_again_points_to_show(folder):
    assert "'dorami keygen --show device.key'" in refusal(folder, ["keygen", "device.key"],
                                                          "device.key")


@pytest.mark.parametrize("arguments, name", [
    (["pack", "--devices", "table", "--devices", BUILD / "devices.txt", "-o", "table"], "table"),
    ([*SIGN, "-o", "table", "--file", "table", "./hello"], "table"),
    (WRITERS["sign"]("hello"), "hello"), (WRITERS["run"]("hello"), "hello")], ids=range(4))
def test_no_input_is_overwritten(folder, arguments, name):
    assert "also an input" in refusal(folder, arguments, name)


def test_a_public_key_and_an_image_with_a_key_may_be_replaced(folder):
    (folder / "public").write_text(dorami("keygen", "--show", "device.key", cwd=folder).stdout)
    for _ in range(2):
        dorami("pack", "--device-key", "device.key", "-o", "public", cwd=folder)
    assert dorami("measure", folder / "public").stdout == dorami("measure", IMAGE).stdout
