"""Signed enclaves in real boots: their sealed data, vaults, reports and refusals."""
import json
import shutil
from types import SimpleNamespace

import pytest
from harness import BUILD, boot_each, dorami
from reference_ed25519 import Key
from release_1 import SAMPLES, release_1

SECRET = "kept since release 1\n"
OPTIONS = ["--memory", "2M"]
NOTE = BUILD / "tests/attestation/note"
# The author of the stored samples.
SEED = b"a" * 32
AUTHOR_KEY = (f"DORAMI private author key, version 1\nsecret {SEED.hex()}\n"
              f"public {Key(SEED).public.hex()}\n")
# Author, name, version and more options. Only the measurement tells two programs apart.
SIGNATURES = {
    "v1": ("author", "notes", 1), "v2": ("author", "notes", 2, "--runtime", "later.bin"),
    "name": ("author", "other", 2), "author": ("thief", "notes", 2),
    "debug": ("author", "notes", 2, "--debug")}
VAULT_TURNS = {"first": "v1", "later": "v2", "earlier": "v1", "name": "name", "author": "author",
               "debug": "debug", "again": "v2"}
STORED_VAULT = "mkdir -p /vault; cp signed-vault /vault/vault;"


def run_as(name, options=None):
    more = SIGNATURES[name][3:] if options is None else options
    return " ".join(["dorami run --signed", f"{name}.signed", *OPTIONS, *more, "./sealer"])


def with_vault(label):
    return ["--memory", "4M", *SIGNATURES[label][3:], "--vault", "/vault", "./note", label]


def note_as(label):
    return " ".join(["dorami run --signed", f"note-{label}.signed", *with_vault(label)])


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signed")
    shutil.copy(SAMPLES / "sealer", folder)
    shutil.copy(NOTE, folder)
    runtime = (BUILD / "runtime.bin").read_bytes()
    assert b"MemTotal" in runtime
    (folder / "later.bin").write_bytes(runtime.replace(b"MemTotal", b"MEMTOTAL"))
    (folder / "author").write_text(AUTHOR_KEY)
    (folder / "author").chmod(0o600)
    dorami("keygen", "--author", "-o", folder / "thief")
    public = {"author": Key(SEED).public.hex() + "\n"}
    for label, (author, name, version, *_) in SIGNATURES.items():
        dorami("sign", "--key", author, "--name", name, "--version", version, "-o",
               f"note-{label}.signed", *with_vault(label), cwd=folder)
    measurements = {
        label: dorami("sign", "--key", author, "--name", name, "--version", version, "-o",
                      f"{label}.signed", *OPTIONS, *more, "./sealer", cwd=folder).stdout
        for label, (author, name, version, *more) in SIGNATURES.items()}
    old = dorami("measure", "--runtime", SAMPLES / "runtime.bin", *OPTIONS, "./sealer", cwd=folder)

    def reseal(enclave, output, *flags, status=0):
        return dorami("reseal", SAMPLES / "sealed.bin", "--image", BUILD / "dorami.bin",
                      "--enclave", enclave, "--signed", "v1.signed", "-o", output, *flags,
                      cwd=folder, status=status)

    reseal(old.stdout, "resealed")
    files = [*(folder / name for name in ("sealer", "note", "later.bin", "resealed")),
             *folder.glob("*.signed"), SAMPLES / "signed-vault", SAMPLES / "signed-sealed.bin"]
    results = boot_each({
        "seal": f"echo one | {run_as('v1')} >one && echo two | {run_as('v2')} >two && xxd -p one",
        **{f"{name} opens one": f"{run_as(name)} <one" for name in SIGNATURES},
        "v1 opens two": f"{run_as('v1')} <two",
        "v1 opens two as one": f"printf '\\1' | dd of=two bs=1 seek=12 conv=notrunc 2>/dev/null;"
                               f"{run_as('v1')} <two",
        "unsigned opens one": "dorami run --memory 2M ./sealer <one",
        "v2 opens resealed": f"{run_as('v2')} <resealed",
        "v2 opens stored": f"{run_as('v2')} <signed-sealed.bin",
        **{f"vault, {turn}": note_as(label) for turn, label in VAULT_TURNS.items()},
        "stored vault": STORED_VAULT + note_as("v2"),
        "other options": run_as("v2", []),
        "other program": f"cp sealer kept; printf ! | dd of=sealer bs=1 seek=9 conv=notrunc"
                         f" 2>/dev/null; {run_as('v1')}; s=$?; mv kept sealer; exit $s",
        "report": run_as("v2", ["--runtime later.bin --report r --nonce 5eed"]) + " >out; xxd -p r",
    }, add=files)
    return SimpleNamespace(folder=folder, public=public, measurements=measurements, files=files,
                           results=results, reseal=reseal, old=old.stdout)


def test_sealed_data_opens_in_this_and_later_versions_and_nowhere_else(signed):
    opened = {name: result.stdout for name, result in signed.results.items()
              if " opens " in name and result.stdout}
    assert opened == {"v1 opens one": "one\n", "v2 opens one": "one\n",
                      "v2 opens resealed": SECRET, "v2 opens stored": "one\n"}


def test_a_vault_opens_in_later_versions_under_another_runtime(signed):
    assert [signed.results[f"vault, {turn}"].stdout for turn in ("first", "later", "again")] == [
        "v1\n", "v1\nv2\n", "v1\nv2\nv2\n"]


@pytest.mark.parametrize("turn, cause", [
    ("earlier", "a later version"), ("name", "another name"), ("author", "another author"),
    ("debug", "--debug must be as when it was made")])
def test_a_vault_refuses_any_other_by_name(signed, turn, cause):
    result = signed.results[f"vault, {turn}"]
    assert (result.returncode, result.stdout) == (125, "") and cause in result.stderr


def test_a_stored_vault_and_signature_are_still_read(signed):
    assert signed.results["stored vault"].stdout == "v1\nv2\n"
    assert dorami("measure", "--signed", SAMPLES / "signed-signature.bin", *OPTIONS, "./sealer",
                  cwd=signed.folder).stdout == signed.measurements["v1"]


def test_sealed_data_and_vaults_stay_closed_on_another_device(signed):
    dorami("keygen", "-o", signed.folder / "device.key")
    image = signed.folder / "other.bin"
    dorami("pack", "--firmware", BUILD / "deps/fw_dynamic.elf", "--device-key",
           signed.folder / "device.key", "-o", image)
    results = boot_each({"foreign": f"{run_as('v1')} <resealed",
                         "vault": STORED_VAULT + note_as("v1"),
                         "own": f"echo own | {run_as('v1')} | {run_as('v2')}"},
                        add=signed.files, flags=["--image", image])
    assert (results["foreign"].stdout, results["own"].stdout) == ("", "own\n")
    assert results["vault"].stdout == "" and "another device" in results["vault"].stderr


@pytest.mark.parametrize("case", ["other options", "other program"])
def test_any_other_enclave_is_refused_by_name(signed, case):
    assert signed.results[case].returncode == 2
    assert "the author signed another enclave" in signed.results[case].stderr


def test_release_1s_monitor_is_named(signed):
    result = boot_each({"run": run_as("v1")}, add=signed.files,
                       flags=["--image", release_1("dorami.bin")])["run"]
    assert result.returncode == 125 and "release 1's" in result.stderr


def test_a_report_carries_author_name_and_version(signed):
    report = signed.folder / "report"
    report.write_text(signed.results["report"].stdout)
    image = json.loads(dorami("inspect", "--json", BUILD / "dorami.bin").stdout)
    claims = json.loads(dorami(
        "verify", report, "--json", "--device-key", image["device_public_key"], "--nonce", "5eed",
        "--monitor", image["monitor_measurement"], "--author", signed.public["author"],
        "--name", "notes", "--min-version", 2).stdout)
    assert [claims[key] for key in ("author", "name", "version", "enclave")] == [
        signed.public["author"].strip(), "notes", 2, signed.measurements["v2"].strip()]


def test_the_identity_is_measured_so_a_host_cannot_sign_an_enclave_as_its_own(signed):
    unsigned = dorami("measure", *OPTIONS, "./sealer", cwd=signed.folder).stdout
    assert len({unsigned, *signed.measurements.values()}) == 1 + len(SIGNATURES)
    assert dorami("measure", "--signed", "name.signed", *OPTIONS, "./sealer",
                  cwd=signed.folder).stdout == signed.measurements["name"]


@pytest.mark.parametrize("option", [("--signed", "v1.signed"), ("--tls", "example.org")])
def test_the_host_cannot_choose_the_places_of_an_enclave_with_secrets(signed, option):
    assert len({dorami("measure", *option, *more, "./sealer", cwd=signed.folder).stdout
                for more in ((), ("--dir", "/etc"))}) == 2


def test_resealing_needs_the_right_measurement_and_replaces_no_input(signed):
    assert "does not open" in signed.reseal("00" * 64, "wrong", status=1).stderr
    assert "--enclave" in signed.reseal("00" * 32, "wrong", status=2).stderr
    assert not (signed.folder / "wrong").exists()
    assert "also an input" in signed.reseal(signed.old, "v1.signed", status=2).stderr


def test_neither_kind_of_key_passes_for_the_other(signed, tmp_path):
    dorami("keygen", "-o", tmp_path / "device")
    assert "a device's key" in dorami(
        "sign", "--key", tmp_path / "device", "--name", "a", "--version", 1, "-o", tmp_path / "out",
        "./sealer", status=2).stderr
    assert "an author's key" in dorami(
        "pack", "--firmware", BUILD / "deps/fw_dynamic.elf", "--device-key",
        signed.folder / "author", "-o", tmp_path / "out", status=2).stderr
    assert dorami("keygen", "--show", signed.folder / "author").stdout == signed.public["author"]


@pytest.mark.parametrize("change, words", [
    (lambda good: good[:-1], "cut short"),
    (lambda good: good[:112] + b"\7" + good[113:], "damaged"),
    (lambda good: good[:8] + b"\2" + good[9:], "upgrade"), (lambda good: b"notes", "dorami sign")])
def test_a_bad_signature_file_is_refused(signed, tmp_path, change, words):
    (tmp_path / "bad").write_bytes(change((signed.folder / "v1.signed").read_bytes()))
    assert words in dorami("measure", "--signed", tmp_path / "bad", "./sealer", status=2).stderr
