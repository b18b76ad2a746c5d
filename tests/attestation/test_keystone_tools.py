"""What Keystone's users need of the command: Eyrie's report, their measurement, C headers."""
import hashlib
import json
import struct

import pytest
from harness import BUILD, CROSS, IMAGE, dorami, pack, run
from reference_ed25519 import Key
from reference_report import NONCE, header, make_report
from verifying import DEVICE, verifier

HELLO = BUILD / "examples/hello"
FROM_EYRIE = make_report(DEVICE, b"").ljust(2048, b"\xaa")


@pytest.fixture
def verify(tmp_path):
    return verifier(tmp_path)


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """Stand-ins of our own, with the names of Keystone's files."""
    folder = tmp_path_factory.mktemp("package")
    for name, code, address in [("app", "li a7, 1101; ecall", 0x10000),
                                ("both", "li a7, 1001; ecall; li a7, 94; ecall", 0x10000),
                                ("eyrie-rt", "j .", 0xFFFFFFFFC0000000)]:
        run(CROSS + "gcc", "-nostdlib", "-static", f"-Wl,-Ttext={address:#x}", "-xassembler", "-",
            "-o", folder / name, input=f".global _start; _start: {code}\n")
    (folder / "loader.bin").write_bytes(bytes(range(256)) * 16)
    (folder / "app.ke").write_text("#!/bin/sh\n# This script was generated using Makeself\n")
    return folder


def test_eyrie_s_2048_bytes_are_keystone_s_report(verify):
    for report in FROM_EYRIE, FROM_EYRIE.hex().encode():
        assert "a Keystone enclave" in verify(report, data_raw=NONCE, status=0).stdout
    assert "signature" in verify(b"\0" + FROM_EYRIE[1:], status=1).stdout
    assert "2047 bytes" in verify(FROM_EYRIE[:-1], status=2).stderr


def test_a_debug_report_does_not_lose_its_flag_by_padding(verify):
    report = make_report(DEVICE, header(flags=1))
    for padded in report.ljust(2048, b"\0"), report[64:].ljust(2048, b"\0"):
        verify(padded, status=1)


def test_a_report_whose_data_is_pem_is_no_certificate(verify):
    data = b"-----BEGIN PUBLIC KEY-----\n"
    verify(make_report(DEVICE, b"", data).ljust(2048, b"\0"), data_raw=data, status=0)


def test_a_wrong_enclave_gets_the_hint_for_its_kind(verify):
    wrong = {"enclave": "00" * 64, "status": 1}
    assert "measure --keystone" in verify(FROM_EYRIE, **wrong).stdout
    assert "argv[0]" in verify(make_report(DEVICE), **wrong).stdout


def test_the_measurement_is_of_three_padded_files(package):
    parts = [(package / name).read_bytes() for name in ("loader.bin", "eyrie-rt", "app")]
    parts = [part + bytes(-len(part) % 4096) for part in parts]
    expected = hashlib.sha3_512(struct.pack("<3Q", *map(len, parts)) + b"".join(parts)).hexdigest()
    for arguments in (["app", "eyrie-rt", "loader.bin"], [package / "app"],
                      ["--loader", "loader.bin", "--runtime", "eyrie-rt", "app"]):
        assert dorami("measure", "--keystone", *arguments, cwd=package).stdout == expected + "\n"
    printed = dorami("measure", "--keystone", "app", "--json", cwd=package).stdout
    assert json.loads(printed) == {"kind": "enclave", "measurement": expected}


@pytest.mark.parametrize("arguments, words", [
    (["app"], "measure --keystone"), (["--loader", "loader.bin", HELLO], "goes with --keystone"),
    (["--keystone", "eyrie-rt", "app", "loader.bin"], "eyrie-rt is a runtime"),
    (["--keystone", "app", "app"], "app is an application"),
    (["--keystone", "app", "loader.bin", "eyrie-rt"], "loader.bin is not an ELF file"),
    (["--keystone", "--loader", "eyrie-rt", "app"], "give the flat loader.bin"),
    (["--keystone", HELLO], "no eyrie-rt beside"), (["--keystone", "app.ke"], "--noexec"),
    (["--keystone", "app", "eyrie-rt", "loader.bin", "x"], "leave out 'x'"),
    (["--keystone", "--memory", "2M", "app"], "--memory does not apply"),
    (["--keystone", "--image", IMAGE], "--keystone does not apply")], ids=range(11))
def test_no_meaningless_hash_is_printed(package, arguments, words):
    result = dorami("measure", *arguments, status=2, cwd=package)
    assert words in result.stderr and result.stdout == ""


def test_a_program_that_could_be_for_either_is_measured_with_a_warning(package, tmp_path):
    (tmp_path / "both").write_bytes((package / "both").read_bytes())
    (package / "hello").write_bytes(HELLO.read_bytes())
    for program in tmp_path / "both", package / "hello":
        assert "measure --keystone" in dorami("measure", program).stderr
    assert dorami("measure", HELLO).stderr == ""


def test_the_headers_compile_together_under_keystone_s_names(package, tmp_path):
    public = dorami("keygen", tmp_path / "key").stdout.strip()
    image = pack(tmp_path / "image", "--device-key", tmp_path / "key")
    application = ["measure", "--keystone", package / "app"]
    headers = [dorami(*command, "--c-header").stdout for command in (
        ["keygen", "--show", tmp_path / "key"], ["inspect", image], ["measure", image],
        application)]
    assert headers[1] == headers[0] + headers[2]
    (tmp_path / "pinned.h").write_text("".join(headers))
    names = "_sanctum_dev_public_key", "sm_expected_hash", "enclave_expected_hash"
    source = "".join(f"fwrite({name}, 1, {name}_len, stdout);" for name in names)
    run("gcc", "-Wall", "-Wextra", "-Werror", "-xc", "-", "-o", "pinned", cwd=tmp_path,
        input=f'#include "pinned.h"\n#include <stdio.h>\nint main(void) {{ {source} }}')
    assert run(tmp_path / "pinned", text=False).stdout == bytes.fromhex(
        public + dorami("measure", image).stdout + dorami(*application).stdout)


def test_a_second_value_appended_to_a_header_does_not_leave_the_first_pinned():
    source = "".join(dorami("measure", "--c-header", BUILD / "examples/hello", word).stdout
                     for word in ("old", "new"))
    assert "redefinition" in run("gcc", "-fsyntax-only", "-xc", "-", input=source, status=1).stderr


def test_a_header_says_when_its_key_proves_nothing_or_is_absent(tmp_path):
    result = dorami("inspect", "--c-header", IMAGE)
    assert f"0x{Key(bytes(32)).public[0]:02x}," in result.stdout and "development" in result.stderr
    result = dorami("inspect", "--c-header", pack(tmp_path / "image", "--handover"))
    assert "public_key" not in result.stdout and "holds no key" in result.stderr
