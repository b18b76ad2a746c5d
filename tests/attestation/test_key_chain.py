"""Reports and sealed data from real boots, against the key chain of docs/attestation.md."""
import hashlib
import json
import re
import shutil
import struct
from types import SimpleNamespace

import pytest
from bit_flips import accepted_bit_flips
from harness import BUILD, FIRMWARES, ROOT, boot_each, compile_guest, dorami, pack
from reference_ed25519 import Key

SECRET = "the combination is 1234"
RUN = "dorami run --memory 4M"
REPORT = RUN + " --report report --nonce 5eed {} ./sealer >/dev/null && xxd -p report"


def sha3(*parts):
    return hashlib.sha3_512(b"".join(parts)).digest()


def derive(seed, label, data):
    device = Key(seed)
    return sha3(device.scalar.to_bytes(32, "little"), device.prefix, label, data)


def outputs(image, folder, scripts):
    results = boot_each(scripts, add=[folder / "sealer", folder / "other"],
                        flags=["--image", image])
    assert [result.stderr for result in results.values() if result.returncode] == []
    return {name: result.stdout for name, result in results.items()}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """A device on OpenSBI 1.5.1 that has made reports and sealed the secret."""
    folder = tmp_path_factory.mktemp("device")
    compile_guest(folder / "sealer", "-s", "-I", ROOT / "include",
                  ROOT / "tests/attestation/sealer.c")
    (folder / "other").write_bytes((folder / "sealer").read_bytes().replace(b"refused", b"Refused"))
    shutil.copymode(folder / "sealer", folder / "other")
    key = folder / "device.key"
    public = dorami("keygen", key).stdout
    image = pack(folder / "first.bin", "--device-key", key, firmware=FIRMWARES["1.5.1"])
    printed = outputs(image, folder, {
        "report": REPORT.format(""), "debug": REPORT.format("--debug"),
        "sealed": f"printf '{SECRET}' | {RUN} ./sealer | xxd -p"})
    return SimpleNamespace(folder=folder, key=key, public=public, image=image,
                           seed=bytes.fromhex(re.search(r"secret (\w+)", key.read_text())[1]),
                           **{name: bytes.fromhex(text) for name, text in printed.items()})


def boot_again(first, *flags):
    unseal = f"echo {first.sealed.hex()} | xxd -r -p | {RUN}"
    return outputs(pack(first.folder / "again.bin", *flags), first.folder, {
        "same": f"{unseal} ./sealer", "report": REPORT.format(""),
        "other": f"cp other sealer && {unseal} ./sealer"})


def mismatches(first, report, *measure_flags):
    (first.folder / "report").write_bytes(report)
    enclave = dorami("measure", "--memory", "4M", *measure_flags, "./sealer", cwd=first.folder)
    result = dorami("verify", first.folder / "report", "--json", "--nonce", "5eed",
                    "--device-key", first.public, "--enclave", enclave.stdout,
                    "--monitor", dorami("measure", "--image", first.image).stdout, status=None)
    return json.loads(result.stdout)["mismatches"]


def test_a_report_verifies_against_offline_measurements_and_no_signed_bit_can_change(first):
    assert mismatches(first, first.report) == []
    assert accepted_bit_flips(first.report, bytes.fromhex(first.public)) == []


def test_debug_mode_is_attested(first):
    assert mismatches(first, first.debug) == ["enclave", "debug"]
    assert mismatches(first, first.debug, "--debug") == ["debug"]


def test_the_monitor_key_is_derived_as_documented(first):
    monitor_seed = derive(first.seed, b"DORAMI monitor 1", first.report[1224:1288])[:32]
    assert first.report[1288:1320] == Key(monitor_seed).public


def test_the_sealing_key_is_derived_as_documented(first):
    """Sealed data is lost if any later release derives it otherwise."""
    root = derive(first.seed, b"DORAMI sealing 1", struct.pack("<II", 0, 0))
    key = sha3(root, bytes(8), sha3(first.report[64:128], b"DORAMI sealed data 1"))
    assert first.sealed[32:64] == sha3(key[:32], first.sealed[:32], SECRET.encode())[:32]
    assert SECRET.encode() not in first.sealed


def test_a_firmware_update_changes_no_report(first):
    printed = boot_again(first, "--device-key", first.key)
    assert bytes.fromhex(printed["report"]) == first.report
    assert printed["same"] == SECRET


def test_sealed_data_opens_under_a_different_monitor_but_not_in_another_program(first):
    monitor = first.folder / "monitor.bin"
    original = (BUILD / "monitor.bin").read_bytes()
    monitor.write_bytes(original.replace(b"development", b"DEVELOPMENT"))
    printed = boot_again(first, "--device-key", first.key, "--monitor", monitor)
    assert mismatches(first, bytes.fromhex(printed["report"])) == ["monitor"]
    assert (printed["same"], printed["other"]) == (SECRET, "Refused\n")


def test_sealed_data_stays_closed_under_another_device_key(first):
    printed = boot_again(first)
    assert mismatches(first, bytes.fromhex(printed["report"])) == ["device-key"]
    assert printed["same"] == "refused\n"


def test_sealed_data_stays_closed_under_another_security_version(first):
    printed = boot_again(first, "--device-key", first.key, "--security-version", 1)
    assert mismatches(first, bytes.fromhex(printed["report"])) == ["monitor"]
    assert printed["same"] == "refused\n"
