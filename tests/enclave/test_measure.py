"""`dorami measure`, and the refusals that it shares with `dorami run`. No boot is needed."""
import gzip
import json
import re
import shutil
import struct

import pytest

from harness import BUILD, CROSS, DORAMI, IMAGE, ROOT, dorami, run
from programs import (EXAMPLES, OLD_RUNTIME, PROGRAMS, RUNTIME, SOURCES, launch_image,
                      measure_image, measurement, old_launch_image)

HELLO = EXAMPLES / "hello"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(HELLO, tmp_path)
    (tmp_path / "data").write_bytes(b"content")
    (tmp_path / "empty").write_bytes(b"")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def measure(*arguments):
    return dorami("measure", *arguments).stdout.strip()


def refusal(*arguments, command="measure"):
    result = dorami(command, *arguments, status=2)
    assert result.stdout == ""
    return result.stderr


def patched(path, offset, data):
    content = bytearray(path.read_bytes())
    content[offset:offset + len(data)] = data
    return bytes(content)


@pytest.mark.parametrize("program", [HELLO, PROGRAMS / "linux-pie", PROGRAMS / "tiny"])
def test_measurement_is_that_of_the_documented_launch_image(program):
    expected = measurement(program, [str(program), "-x", "é"], ["A=b c"],
                           {"data": b"content", "./empty": b""}, 8 << 20, True)
    assert measure("--memory", "8MiB", "--debug", "--env", "A=b c", "--file", "data",
                   "--file", "./empty", program, "-x", "é") == expected.hex()


@pytest.mark.parametrize("program", [HELLO, PROGRAMS / "linux-pie", PROGRAMS / "tiny"])
def test_a_runtime_of_version_1_gets_the_launch_image_of_version_1(folder, program):
    (folder / "old").write_bytes(OLD_RUNTIME)
    image = old_launch_image(OLD_RUNTIME, program.read_bytes(), [str(program), "é"], ["A=b"],
                             {"data": b"content"})
    assert measure("--runtime", "old", "--env", "A=b", "--file", "data", program,
                   "é") == measure_image(image).hex()
    assert "release 1" in refusal("--runtime", "old", "--jit", program)


@pytest.mark.parametrize("options", [[], ["--preload"]])
def test_a_dynamic_program_is_measured_with_its_libraries_and_its_grants(folder, options):
    run(CROSS + "gcc", ROOT / "examples/hello/hello.c", "-o", "dynamic")
    names = ["/lib/ld-linux-riscv64-lp64d.so.1", "/lib/riscv64-linux-gnu/libc.so.6"]
    files = [("./dynamic", (folder / "dynamic").read_bytes()),
             *((name, (BUILD / "guest/sysroot" / name[1:]).read_bytes()) for name in names)]
    image = launch_image(RUNTIME.read_bytes(), 8, "/work", ["./dynamic"], [], ["/a", "/work/b"],
                         files, fetched=0 if options else len(files))
    assert measure(*options, "--dir", "b/", "--dir", "/a",
                   "./dynamic") == measure_image(image).hex()


def test_a_static_programs_long_tail_takes_no_memory_but_counts(folder):
    found = set()
    for byte in b"ab":
        (folder / "long").write_bytes(HELLO.read_bytes() + bytes([byte]) * (3 << 20))
        found.add(measure("--memory", "2M", "./long"))
    assert len(found) == 2


def test_each_measured_input_counts(folder):
    variants = [[], ["--debug"], ["--trace"], ["--jit"],
                ["--memory", "65M"], ["--env", "A=1"], ["--env", "A=2"],
                ["--file", "data"], ["--file", "./data"], ["--file", "empty"]]
    found = [measure(*options, "./hello") for options in variants]
    found += [measure("./hello", *words) for words in (["A=1"], ["a", "b"], ["ab"], [""])]
    (folder / "data").write_bytes(b"Content")
    found.append(measure("--file", "data", "./hello"))
    for offset in (9, HELLO.stat().st_size // 2, HELLO.stat().st_size - 1):
        (folder / "hello").write_bytes(patched(HELLO, offset, b"\xA5"))
        found.append(measure("./hello"))
    assert len(set(found)) == len(found)


def test_grants_and_nonce_are_not_measured():
    assert measure("./hello") == measure("--net", "--dir", "absent", "--report", "r", "--nonce",
                                         "0x5EED", "--runtime", RUNTIME, "./hello")


def test_image_gives_the_monitors_measurement():
    bare = measure("--image", IMAGE)
    assert bare == measure(IMAGE) and bare in dorami("inspect", IMAGE, "--json").stdout
    assert json.loads(measure(IMAGE, "--json")) == {"kind": "monitor", "measurement": bare}
    assert json.loads(measure("--json", "./hello"))["measurement"] == measure("./hello")


WRONG_PROGRAMS = {
    "is empty": lambda: b"",
    "is a script": lambda: b"#!/bin/sh\necho\n",
    "not an ELF": lambda: b"text",
    "gzip-compressed": lambda: gzip.compress(HELLO.read_bytes()),
    "cut short": lambda: HELLO.read_bytes()[:5000],
    "another architecture": DORAMI.read_bytes,
    "32-bit": lambda: patched(HELLO, 4, b"\1"),
    "object or core": lambda: patched(HELLO, 16, b"\1"),
    "no entry point": lambda: patched(HELLO, 24, struct.pack("<Q", 16)),
}


@pytest.mark.parametrize("command", ["run", "measure"])
@pytest.mark.parametrize("cause", WRONG_PROGRAMS)
def test_wrong_program_is_refused_by_name(folder, command, cause):
    (folder / "wrong").write_bytes(WRONG_PROGRAMS[cause]())
    assert cause in refusal("./wrong", command=command)


@pytest.mark.parametrize("flags, cause", [
    (["-shared", "-nostartfiles", "-Wl,--no-as-needed"], "like a shared library"),
    (["-nostdlib", "-static", "-Wl,-N"], "both writable and executable"),
])
def test_wrongly_linked_program_is_refused_with_the_remedy(flags, cause):
    run(CROSS + "gcc", *flags, SOURCES / "tiny.S", "-o", "wrong")
    message = refusal("./wrong", command="run")
    assert cause in message and ("build it with" in message or "--jit" in message)


@pytest.mark.parametrize("arguments, cause", [
    ([], "name a program"),
    (["./absent"], "No such file"),
    (["."], "is a folder"),
    (["--memory", "512K", "./hello"], "raise --memory to 1M"),
    (["--memory", "0", "./hello"], "is zero"),
    (["--memory", "1000G", "./hello"], "at most 64 GiB"),
    (["--preload", "--root", "data", "sh"], "cannot load a bundle"),
    (["--env", "NAME", "./hello"], "NAME=VALUE"),
    (["--file", "data", "--file", "data", "./hello"], "given twice"),
    (["--file", "/dev/zero", "./hello"], "regular file"),
    (["--dir", "data", "./hello"], "Not a directory"),
    (["--report", "report", "./hello"], "needs --nonce"),
    (["--nonce", "00", "./hello"], "needs --report"),
    (["--report", "report", "--nonce", "00" * 1025, "./hello"], "at most 1024"),
    (["--runtime", "hello", "./hello"], "not a DORAMI runtime"),
    (["./hello"], "dorami boot --add"),
])
def test_unusable_arguments_are_refused(arguments, cause):
    assert cause in refusal(*arguments, command="run")


def test_huge_file_is_refused_without_being_read(folder):
    with open(folder / "huge", "wb") as file:
        file.truncate(1 << 40)
    assert "raise --memory" in refusal("--file", "huge", "./hello")


def test_newer_or_damaged_runtime_is_refused(folder):
    (folder / "newer").write_bytes(patched(RUNTIME, 16, b"\3"))
    (folder / "short").write_bytes(RUNTIME.read_bytes()[:-8])
    assert "upgrade DORAMI" in refusal("--runtime", "newer", "./hello")
    assert "cut short" in refusal("--runtime", "short", "./hello")


def test_manual_lists_the_system_calls_that_the_runtime_serves():
    sources = "".join(path.read_text() for path in (ROOT / "runtime/calls").glob("*.c"))
    served = set(re.findall(r"^SERVE\((\w+)", sources, re.M)) | {
        f"{prefix}{verb}xattr" for prefix in ("", "l", "f")
        for verb in re.findall(r"^SERVE_ATTRIBUTES\((\w+)", sources, re.M)}
    table = (ROOT / "docs/linux.md").read_text().split("| Subject | Calls |")[1].split("##")[0]
    assert set(re.findall(r"`(\w+)`", table)) == served
