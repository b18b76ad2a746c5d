"""`dorami boot` refuses what it cannot use, before it starts a machine."""
import gzip
import socket

import pytest

from harness import BUILD, DEPS, DORAMI, FIRMWARE, IMAGE, boot, dorami, unchecked
from release_1 import release_1

PAYLOAD = BUILD / "tests/boot/payload.elf"


def patched(path, offset, replacement):
    contents = path.read_bytes()
    return contents[:offset] + replacement + contents[offset + len(replacement):]


def refusal(*flags, **options):
    result = boot("true", flags=flags, status=2, **options)
    assert result.stdout == ""
    return result.stderr


FILES = [
    ("--image", "empty", lambda: b""),
    ("--image", "gzip", lambda: gzip.compress(IMAGE.read_bytes())),
    ("--image", "cut short", lambda: IMAGE.read_bytes()[:100]),
    ("--image", "cut short", lambda: IMAGE.read_bytes()[:-4096]),
    ("--image", "newer", lambda: unchecked(patched(IMAGE, 16, b"\2"))),
    ("--image", "dorami pack", FIRMWARE.read_bytes),
    ("--image", "neither", lambda: b"some text\n"),
    ("--image", "limit is 2 MiB", lambda: bytes(3 << 20)),
    ("--kernel", "another architecture", lambda: patched(PAYLOAD, 18, b"\x3e")),
    ("--kernel", "32-bit", lambda: patched(PAYLOAD, 4, b"\1")),
    ("--kernel", "cut short", lambda: PAYLOAD.read_bytes()[:200]),
    ("--kernel", "cut short", lambda: (DEPS / "Image").read_bytes()[:1 << 20]),
    ("--kernel", "cut short", lambda: (DEPS / "Image").read_bytes()[:-8192]),
    ("--kernel", "cut short", lambda: (DEPS / "Image").read_bytes()[:64]),
    ("--kernel", "gzip", lambda: gzip.compress(PAYLOAD.read_bytes())),
    ("--kernel", "--add", (BUILD / "guest/dorami").read_bytes),
    ("--kernel", "--image", IMAGE.read_bytes),
    ("--kernel", "text", lambda: b"some text\n"),
    ("--dtb", "dtc", lambda: b"/dts-v1/; / {};"),
    ("--dtb", "cut short", lambda: b"\xd0\x0d\xfe\xed\0\0\x10\0"),
]


@pytest.mark.parametrize("option, words, contents", FILES, ids=[" ".join(f[:2]) for f in FILES])
def test_wrong_file_is_named(tmp_path, option, words, contents):
    (tmp_path / "wrong").write_bytes(contents())
    message = refusal(option, "wrong", cwd=tmp_path)
    assert "wrong" in message and words in message


@pytest.mark.parametrize("flags, words", [
    (["--harts", "0"], "1 to 32"),
    (["--harts", "33"], "1 to 32"),
    (["--memory", "2048"], "like 512M"),
    (["--memory", "64M"], "at least 256 MiB"),
    (["--pool", "33M"], "multiple of 2 MiB"),
    (["--pool", "2G"], "raise --memory"),
    (["--pool", "64M", "--image", DEPS / "fw_dynamic.bin"], "plain firmware"),
    (["--keystone", "--pool", "0"], "lie in the pool"),
    (["--keystone", "--image", DEPS / "fw_dynamic.bin"], "plain firmware has none"),
    (["--machine", "spike"], "virt, sifive_u or k230"),
    (["--machine", "k230", "--harts", "2"], "one hart"),
    (["--machine", "k230", "--memory", "1G"], "has 2 GiB"),
    (["--machine", "k230", "--cpu", "max"], "core of its own"),
    (["--machine", "k230", "--qemu", "10"], "QEMU 10 lacks"),
    (["--cpu", "rv64,num-pmp-regions=15", "--qemu", "10"], "QEMU 10 lacks"),
    (["--qemu", "11.1"], "10 or 11"),
    (["--machine", "k230", "--after-reboot", "true"], "no reset device"),
    (["--cpu", "tt-ascalon,zilsd=off"], "try --qemu 11"),
    (["--machine", "sifive_u", "--harts", "8"], "2 to 5"),
    (["--machine", "sifive_u", "--forward", "8080"], "--machine virt"),
    (["--machine", "virt,colour=blue"], "colour"),
    (["--cpu", "z80"], "z80"),
    (["--sockets", "2", "--harts", "3"], "multiples of 2"),
    (["--forward", "80,restrict=off"], "not a number"),
    (["--append", "x" * 1024], "shorten"),
    (["--add", DORAMI, "--add", BUILD / "guest/dorami"], "same name"),
    (["--add", DEPS, "--memory", "256M"], "raise --memory"),
    (["--add", "/dev/null"], "a device"),
    (["--gdb", "1234"], "--gdb=1234"),
    (["--add", DEPS / "Image", "--memory", "256M"], "raise --memory"),
    (["--fetch", "/tmp/"], "folder"),
    (["--fetch", "a/x", "--fetch", "b/x"], "two files"),
], ids=lambda value: value if isinstance(value, str) else value[0])
def test_unusable_option_is_explained(flags, words):
    assert words in refusal(*flags)


def test_added_names_that_collide_are_refused(tmp_path):
    for name in "a/site", "b/site", "b/a":
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "a").touch()
    (tmp_path / "link").symlink_to("b")
    for paths in ([tmp_path / "a/site", tmp_path / "b/site"], ["a/site", "b/a/a"], [".", "link/a"]):
        assert "same name" in refusal(*(f"--add={path}" for path in paths), cwd=tmp_path)


@pytest.mark.parametrize("option", ["--forward", "--gdb"])
def test_port_in_use_is_named(option):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"127.0.0.1:{port}" in refusal(f"{option}={port}")


def test_release_1_s_loader_cannot_do_without_a_pool(tmp_path):
    assert "release 1's" in refusal("--pool", "0", "--image", release_1("dorami.bin"))
    assert "release 1's" in dorami("pack", "--firmware", FIRMWARE, "--pool", "0", "--monitor",
                                   release_1("monitor.bin"), "-o", tmp_path / "x", status=2).stderr
