"""dorami verify, on Keystone's report and on reports made by a separate implementation."""
import gzip
import json

import pytest
from bit_flips import accepted_bit_flips
from harness import dorami, shared
from reference_ed25519 import Key, with_unreduced_response
from reference_report import ENCLAVE, HEADER_SIZE, MONITOR, NONCE, header, make_report
from verifying import DEVICE, GOOD, verifier


@pytest.fixture
def verify(tmp_path):
    return verifier(tmp_path)


@pytest.fixture
def mismatches(verify):
    return lambda report, **changes: json.loads(
        verify(report, "--json", status=1, **changes).stdout)["mismatches"]


def test_keystones_own_report_is_accepted_and_no_bit_of_it_can_change():
    folder = shared("keystone-report")
    result = dorami("verify", "report.bin", "--device-key", "dev_public_key.bin",
                    "--monitor", "sm_hash.bin", "--enclave", "enclave_hash.bin",
                    "--nonce", "report_data.bin", cwd=folder)
    assert result.stdout.startswith("verified: a Keystone enclave")
    assert accepted_bit_flips((folder / "report.bin").read_bytes(),
                              (folder / "dev_public_key.bin").read_bytes()) == []


@pytest.mark.parametrize("head", [header(), b""], ids=["dorami", "keystone"])
def test_no_signed_bit_can_change(head):
    assert accepted_bit_flips(make_report(DEVICE, head), DEVICE.public) == []


def test_json_gives_the_claims(verify):
    result = verify(GOOD, "--json", status=0)
    assert result.stderr == ""
    assert json.loads(result.stdout) == {
        "verified": True, "mismatches": [], "format": "dorami", "monitor": MONITOR.hex(),
        "enclave": ENCLAVE.hex(), "data": NONCE.hex(), "data_chosen_by": "program",
        "memory_size": 64 << 20, "debug": False, "development_key": False}


@pytest.mark.parametrize("option, value, name, words", [
    ("device_key", Key(bytes(32)).public.hex(), "device-key", "device key"),
    ("monitor", ENCLAVE.hex(), "monitor", MONITOR.hex()),
    ("enclave", MONITOR.hex(), "enclave", ENCLAVE.hex()),
    ("nonce", NONCE[:-1].hex(), "data", "nonce"),
    ("nonce", NONCE.hex() + "00", "data", NONCE.hex()),
])
def test_what_differs_is_named(verify, mismatches, option, value, name, words):
    assert mismatches(GOOD, **{option: value}) == [name]
    assert words in verify(GOOD, status=1, **{option: value}).stdout


def test_the_key_in_the_report_is_never_trusted(mismatches):
    assert mismatches(make_report(Key(bytes([1]) * 32))[:-32] + DEVICE.public) == ["device-key"]


def test_a_debug_enclave_must_be_asked_for(verify, mismatches):
    report = make_report(DEVICE, header(flags=1))
    assert mismatches(report) == ["debug"]
    assert "debug" in verify(report, "--allow-debug", status=0).stdout


def test_a_hosts_nonce_does_not_pass_for_the_programs_data(verify, mismatches):
    report = make_report(DEVICE, header(purpose=1))
    assert "the host" in verify(report, status=0).stdout
    assert mismatches(report, nonce=None, data=NONCE.hex()) == ["purpose"]
    assert mismatches(report[HEADER_SIZE:], nonce=None, data=NONCE.hex()) == ["signature"]


@pytest.mark.parametrize("data", [b"", bytes(range(256)) * 4], ids=["none", "most"])
def test_data_may_have_any_length_up_to_the_limit(verify, data):
    verify(make_report(DEVICE, data=data), nonce=None, data=data.hex(), status=0)


@pytest.mark.parametrize("changes", [
    {"head": header(version=2)}, {"head": header(flags=2)}, {"head": header(purpose=2)},
    {"head": header(reserved=1)}, {"data_size": 1025}, {"data_size": 2**64 - 72},
    {"head": b"", "data_size": 2**32 + len(NONCE)}], ids=range(7))
def test_unknown_fields_and_lengths_past_the_limit_are_rejected_though_signed(mismatches, changes):
    assert mismatches(make_report(DEVICE, **changes)) == ["format"]


@pytest.mark.parametrize("offset, name", [(1096, "signature"), (1256, "device-key")])
def test_a_signature_that_is_not_canonical_is_rejected(mismatches, offset, name):
    start = HEADER_SIZE + offset
    forged = GOOD[:start] + with_unreduced_response(GOOD[start:start + 64]) + GOOD[start + 64:]
    assert mismatches(forged) == [name]


def test_the_development_key_is_pointed_out_whether_pinned_or_not(verify):
    development = Key(bytes(32))
    report = make_report(development)
    for key, status in (development, 0), (DEVICE, 1):
        result = verify(report, device_key=key.public.hex(), status=status)
        assert "public development key" in result.stderr


@pytest.mark.parametrize("text", [
    MONITOR.hex().upper(), f" 0x{MONITOR.hex()}\r\n", "\ufeff" + MONITOR.hex(" "),
    MONITOR.hex(":"), MONITOR.hex("\n", 30)], ids=range(5))
def test_values_are_taken_as_people_paste_and_save_them(verify, tmp_path, text):
    verify(GOOD, monitor=text, status=0)
    for encoding in "utf-8", "utf-16":
        (tmp_path / "saved").write_text(text.lstrip("\ufeff") if encoding == "utf-16" else text,
                                        encoding)
        verify(GOOD, monitor="saved", status=0)


def test_a_report_may_be_pasted_as_hex(verify):
    verify(GOOD.hex("\n", 30).encode(), status=0)


def test_a_file_named_like_a_value_does_not_replace_it(verify, tmp_path):
    (tmp_path / "00ff").write_bytes(NONCE)
    assert "write ./00ff" in verify(GOOD, nonce="00ff", status=1).stderr
    verify(GOOD, nonce="./00ff", status=0)


@pytest.mark.parametrize("report, words", [
    (b"", "is empty"), (GOOD[:700], "cut short"), (GOOD + b"\n", "1417 bytes"),
    (gzip.compress(GOOD), "gzip"), (header(version=2) + bytes(2000), "version 2"),
    (bytes(1 << 20), "too large")], ids=range(6))
def test_a_wrong_file_is_refused_by_name(verify, report, words):
    assert words in verify(report, status=2).stderr


@pytest.mark.parametrize("changes, words", [
    ({"device_key": None}, "--device-key is missing"), ({"monitor": None}, "--monitor is missing"),
    ({"enclave": None}, "--enclave is missing"), ({"nonce": None}, "--nonce"),
    ({"nonce": ""}, "is empty"), ({"nonce": "abc"}, "odd number"), ({"data": "00"}, "one of"),
    ({"nonce": "00" * 1025}, "at most 1024"), ({"enclave": "00" * 32}, "not 64"),
    ({"monitor": "gone.hex"}, "cannot read gone.hex"), ({"monitor": "."}, "a folder")])
def test_no_check_can_be_left_out_or_given_a_bad_value(verify, changes, words):
    assert words in verify(GOOD, status=2, **changes).stderr
