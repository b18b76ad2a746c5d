"""--nonce and --data: the explicit forms, and what the old ones do where a file is ambiguous."""
import base64
import uuid

import pytest
from harness import BUILD, CROSS, boot_each, run
from reference_report import NONCE, make_report
from verifying import DEVICE, GOOD, verifier

AS_TEXT, AS_HEX = (make_report(DEVICE, data=data) for data in (b"1234\n", b"\x12\x34"))
UUID = str(uuid.UUID(bytes=NONCE))


@pytest.fixture
def verify(tmp_path):
    return verifier(tmp_path)


@pytest.mark.parametrize("option", ["data", "nonce"])
@pytest.mark.parametrize("form, value, good, bad", [
    ("raw", b"1234\n", AS_TEXT, AS_HEX), ("text", "1234\n", AS_TEXT, AS_HEX),
    ("hex", b"1234\n", AS_HEX, AS_TEXT), ("hex", "1234", AS_HEX, AS_TEXT),
    ("base64", "EjQ", AS_HEX, AS_TEXT), ("base64", b"MTIzNAo=\n", AS_TEXT, AS_HEX)], ids=range(6))
def test_an_explicit_form_has_one_meaning(verify, option, form, value, good, bad):
    assert verify(good, status=0, **{f"{option}_{form}": value}).stderr == ""
    assert verify(bad, status=1, **{f"{option}_{form}": value}).stderr == ""


def test_the_old_form_of_data_still_reads_hex_and_says_that_it_is_ambiguous(verify):
    for report, status in (AS_HEX, 0), (AS_TEXT, 2), (GOOD, 1):
        message = verify(report, nonce=None, data=b"1234\n", status=status).stderr
        assert "is ambiguous" in message and "--data-raw" in message


def test_a_forged_report_is_rejected_however_its_data_is_read(verify):
    verify(AS_TEXT[:-40] + bytes(40), nonce=None, data=b"1234\n", status=1)


@pytest.mark.parametrize("text, named", [
    (f'"{NONCE.hex()}"', "'\"' at line 1, column 1"), (UUID, "'-' at line 1, column 9"),
    (f"{NONCE.hex()}  result\n", "'r' at line 1")], ids=["quotes", "UUID", "sha3sum"])
def test_the_old_form_of_data_takes_no_report_that_release_1_rejected(verify, text, named):
    verify(make_report(DEVICE, data=text.encode()), nonce=None, data=text.encode(), status=0)
    message = verify(GOOD, nonce=None, data=text.encode(), status=2).stderr
    assert named in message and "--data-hex" in message
    verify(GOOD, data_hex=text.encode(), status=0)


@pytest.mark.parametrize("content", [
    b"1234\n", f"{UUID}\n".encode(), base64.b64encode(NONCE), b"hello world\n", b"5eed # one",
    b"\xff\xfe\0\1", b'{"nonce": "5eed"}'], ids=range(7))
def test_a_nonce_that_was_taken_as_raw_bytes_still_verifies(verify, content):
    verify(make_report(DEVICE, data=content), nonce=content, status=0)


def test_a_nonce_that_a_program_got_as_text_verifies(verify):
    for nonce in UUID, f"{UUID}\r\n".encode():
        verify(make_report(DEVICE, data=UUID.encode()), nonce=nonce, status=0)


def test_plain_text_that_differs_is_a_mismatch_and_the_reading_is_told(verify):
    result = verify(GOOD, nonce=b"try this one\n", status=1)
    assert "'t' at line 1, column 1" in result.stderr and "raw bytes" in result.stderr


def test_no_reading_of_a_nonce_leaves_its_fresh_part_out(verify):
    for text in f"{NONCE.hex()} #991", f"{NONCE.hex()} #\u4e5d", "EjQ #991":
        for report in GOOD, AS_HEX:
            assert verify(report, nonce=text.encode(), status=None).returncode in (1, 2)


def test_a_short_value_beside_other_text_is_not_taken_for_the_nonce(verify):
    for text in b"session Xk3: 1234", b"1234  rest", b"12-34":
        assert verify(AS_HEX, nonce=text, status=None).returncode in (1, 2)


def test_data_that_differs_in_its_ending_gets_a_hint(verify):
    printed = verify(make_report(DEVICE, data=b"1234\0"), data_text="1234", status=1).stdout
    assert '"1234\\0"' in printed and "differ only in line ends or zero bytes" in printed
    printed = verify(make_report(DEVICE, data=b"\x1b[2J"), data_text="1234", status=1).stdout
    assert "\x1b" not in printed and "differ only" not in printed


def test_data_may_be_empty_and_a_nonce_may_not(verify):
    empty = make_report(DEVICE, data=b"")
    for form, value in ("raw", b""), ("text", ""), ("hex", ""), ("base64", ""):
        verify(empty, status=0, **{f"data_{form}": value})
        assert "is empty" in verify(empty, status=2, **{f"nonce_{form}": value}).stderr


@pytest.mark.parametrize("changes, words", [
    ({"data_hex": "EjQ="}, "'j' at line 1"), ({"data_hex": b"\0\1"}, "use --data-raw"),
    ({"data_base64": "EjQ!"}, "'!' at line 1"), ({"data_base64": "EjQ=E"}, "not base64"),
    ({"data_base64": "EjR"}, "cut short"), ({"data_raw": bytes(1025)}, "at most 1024"),
    ({"data_raw": "5eed"}, "cannot read 5eed"), ({"data_hex": "00", "data_text": "x"}, "one of"),
    ({"nonce": b"123\n"}, "--nonce-raw"), ({"nonce": b"abc: " + b"12" * 16}, "odd number"),
    ({"nonce": base64.b64encode(NONCE * 64)}, "use --nonce-base64")], ids=range(11))
def test_a_value_that_does_not_fit_its_form_is_refused(verify, changes, words):
    assert words in verify(GOOD, status=2, **changes).stderr


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The one boot for what `dorami run` makes of its arguments."""
    def report(options, content=""):
        return (f"printf '{content}' >n; dorami run --memory 2M {options} --report r ./hello >&2 &&"
                " xxd -p -c0 -s136 -l$(od -An -j128 -N4 -tu4 r | xargs) r")

    application = tmp_path_factory.mktemp("keystone") / "application"
    run(CROSS + "gcc", "-nostdlib", "-static", "-xassembler", "-", "-o", application,
        input=".global _start; _start: li a7, 1101; ecall; unimp\n")
    return boot_each({
        "raw": report("--nonce-raw - <n", "1234\\n"), "hex": report("--nonce n", "1234\\n"),
        "uuid": report("--nonce n", UUID), "text": report("--nonce n", "hello"),
        "slip": report("--nonce n", "5eedO0"),
        "key": "dorami keygen k >p; dorami run --report k --nonce 00 ./hello ||"
               " dorami keygen --show k | cmp - p",
        "keystone": "dorami run --memory 2M ./application",
    }, add=[BUILD / "examples/hello", application], flags=["--harts", 1])


@pytest.mark.parametrize("name, nonce, warns", [
    ("raw", b"1234\n", False), ("hex", b"\x12\x34", True), ("uuid", UUID.encode(), True),
    ("text", b"hello", False), ("slip", b"5eedO0", True)], ids=range(5))
def test_run_takes_the_same_forms_and_warns_of_a_guess(runs, name, nonce, warns):
    assert (bytes.fromhex(runs[name].stdout), "warning" in runs[name].stderr) == (nonce, warns)


def test_run_s_report_spares_a_key(runs):
    assert (runs["key"].returncode, runs["key"].stdout) == (0, "")
    assert "private key" in runs["key"].stderr


def test_run_names_a_keystone_application_that_crashes(runs):
    assert "boot --keystone" in runs["keystone"].stderr
