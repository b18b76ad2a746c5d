"""dorami verify on authors and certificates that a separate implementation made."""
import json
import ssl

import pytest
from harness import dorami, run
from reference_certificate import AFTER_REPORT, binding, report_for, tls_key, with_report
from reference_ed25519 import Key
from reference_report import (ENCLAVE, MONITOR, NONCE, author_signature, header, make_report,
                              with_author)

DEVICE, AUTHOR, OTHER = Key(bytes(range(32))), Key(b"a" * 32), Key(b"b" * 32)
HOST, KEY, THIEF = b"example.org", tls_key(b"k" * 32), tls_key(b"t" * 32)
REPORT = report_for(DEVICE, HOST, KEY)
GOOD = with_report(HOST, KEY, REPORT)
BY_HASH = ["--enclave", ENCLAVE.hex()]
BY_AUTHOR = ["--author", AUTHOR.public.hex(), "--name", "notes", "--min-version", 5]


def pem(certificate):
    return ssl.DER_cert_to_PEM_cert(certificate).encode()


@pytest.fixture
def verify(tmp_path):
    def run(content, *flags, status=None):
        (tmp_path / "file").write_bytes(content)
        return dorami("verify", tmp_path / "file", "--device-key", DEVICE.public.hex(),
                      "--monitor", MONITOR.hex(), *flags, status=status)
    return run


@pytest.fixture
def mismatches(verify):
    return lambda *arguments: json.loads(verify(*arguments, "--json").stdout)["mismatches"]


@pytest.mark.parametrize("signature, expected", [
    (author_signature(AUTHOR, b"notes", 5), []), (author_signature(AUTHOR, b"notes", 6), []),
    (author_signature(AUTHOR, b"notes", 4), ["version"]),
    (author_signature(AUTHOR, b"notes2", 5), ["name"]),
    (author_signature(OTHER, b"notes", 5), ["author"]),
    (author_signature(AUTHOR, b"notes", 5, MONITOR), ["unsigned"]),
    (author_signature(AUTHOR, b"notes", 5)[:-64] + bytes(64), ["unsigned"]), (b"", ["unsigned"])],
    ids="same later earlier name author program forged none".split())
def test_each_difference_in_a_signature_is_named(mismatches, signature, expected):
    report = with_author(make_report(DEVICE), signature)
    assert mismatches(report, *BY_AUTHOR, "--nonce", NONCE.hex()) == expected
    assert mismatches(report, *BY_HASH, "--nonce", NONCE.hex()) == []
    certificate = with_report(HOST, KEY, with_author(REPORT, signature))
    assert mismatches(certificate, *BY_AUTHOR) == expected


def test_a_name_from_a_report_stays_text(verify):
    report = with_author(make_report(DEVICE), author_signature(OTHER, b'"\x1b[2J\nverified', 5))
    printed = verify(report, *BY_AUTHOR, "--nonce", NONCE.hex(), status=1).stdout
    assert "\x1b" not in printed and "\nverified" not in printed


@pytest.mark.parametrize("content", [
    GOOD, pem(GOOD), pem(GOOD).replace(b"\n", b"\r\n"), pem(GOOD).decode().encode("utf-16"),
    b"CONNECTED(00000003)\n---\nServer certificate\n" + pem(GOOD) + b"subject=CN=example.org\n\0"],
    ids="der pem crlf utf-16 s_client".split())
def test_a_certificate_is_read_in_each_form(verify, content):
    assert "alone has this certificate's key" in verify(content, *BY_HASH, status=0).stdout


@pytest.mark.parametrize("forged", [
    with_report(HOST, THIEF, REPORT), with_report(b"example.com", KEY, REPORT),
    *(with_report(HOST, THIEF, make_report(DEVICE, header(purpose=purpose), binding(HOST, THIEF)))
      for purpose in (0, 1)),
    with_report(HOST, KEY, REPORT[:-1] + b"!")[:-AFTER_REPORT] + GOOD[-AFTER_REPORT:],
    GOOD[:-AFTER_REPORT + 6] + b"\x71" + GOOD[-AFTER_REPORT + 7:]],
    ids="key name program's host's unsigned-part algorithm".split())
def test_a_report_vouches_for_its_own_certificate_only(mismatches, forged):
    assert mismatches(forged, *BY_HASH) == ["certificate"]


@pytest.mark.parametrize("label", [b"CERTIFICATE", b"TRUSTED CERTIFICATE"])
def test_a_second_block_which_a_client_would_trust_too_is_refused(mismatches, label):
    second = pem(with_report(HOST, THIEF, REPORT)).replace(b"CERTIFICATE", label)
    for content in pem(GOOD) + second, second + pem(GOOD), GOOD + b"\n" + second:
        assert mismatches(content, *BY_HASH) != []


def test_a_certificate_does_not_pass_for_one_that_it_quotes(mismatches, tmp_path):
    other = run("openssl", "req", "-x509", "-newkey", "ed25519", "-noenc", "-subj", "/CN=other",
                "-keyout", tmp_path / "key", "-outform", "DER",
                "-addext", "1.2.3=DER:0a" + pem(GOOD).hex(), text=False).stdout
    # Its length also in forms that only BER allows.
    for content in other, b"\x30\x83\0" + other[2:], b"\x30\x80" + other[4:] + bytes(2):
        assert mismatches(content, *BY_HASH) == ["format"]


def test_a_certificates_report_does_not_pass_for_the_programs_word(mismatches):
    assert mismatches(REPORT, *BY_HASH, "--data", binding(HOST, KEY).hex()) == ["format"]


def test_a_debug_enclaves_certificate_needs_asking_for(mismatches):
    certificate = with_report(HOST, KEY, report_for(DEVICE, HOST, KEY, flags=1))
    assert mismatches(certificate, *BY_HASH) == ["debug"]
    assert mismatches(certificate, *BY_HASH, "--allow-debug") == []


@pytest.mark.parametrize("flags, words", [
    ([*BY_HASH, "--nonce", "00"], "no nonce"), ([*BY_HASH, *BY_AUTHOR], "either --enclave"),
    (BY_AUTHOR[:2], "both --author and --name"), ([*BY_AUTHOR[:3], "n\u00f6tes"], "ASCII")])
def test_options_that_do_not_go_together_are_refused(verify, flags, words):
    assert words in verify(GOOD, *flags, status=2).stderr
