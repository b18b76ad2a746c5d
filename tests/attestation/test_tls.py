"""The key and the certificate of `dorami run --tls`, as OpenSSL and a verifier see them."""
import base64
import json
import ssl
from contextlib import suppress

import pytest
from harness import BUILD, boot_each, dorami, run
from reference_certificate import AFTER_REPORT, REPORT_EXTENSION, REPORT_SIZE, tls_key, with_report

PROGRAM = BUILD / "tests/attestation/show_tls"
LONGEST = ".".join(["a" * 63] * 3 + ["b" * 61])
NAMES = ["example.org", "127.0.0.1", "::1", LONGEST]
LINKS = """mkdir www; ln -s /run/dorami/key.pem www/absolute; ln -s /run/dorami www/folder
    ln -s ../../run/dorami/key.pem www/relative; ln -s /proc/self/fd/3 www/open
    ln -s /proc/self/root/run/dorami/key.pem www/root; ln -s /run/dorami/cert.pem www/public
    dorami run --memory 8M --tls example.org --dir www busybox sh -c 'exec 3</run/dorami/key.pem
        head -qn 1 /proc/self/fd/3 www/public
        head -qn 1 www/absolute www/relative www/folder/key.pem www/open www/root'"""


@pytest.fixture(scope="module")
def results():
    scripts = {name: f"dorami run --memory 8M --tls {name} ./show_tls" for name in NAMES}
    return boot_each(scripts | {
        "again": scripts[NAMES[0]], "links": LINKS,
        "working folder": "mkdir -p /run/dorami; cd /run/dorami;"
                          "dorami run --memory 8M --tls example.org busybox cat key.pem",
    }, add=[PROGRAM])


@pytest.fixture(scope="module")
def made(results, tmp_path_factory):
    """For each name, and for a second start, a folder with both files."""
    folders = {}
    for name in *NAMES, "again":
        result = results[name]
        assert (result.returncode, result.stderr) == (0, "")
        folders[name] = tmp_path_factory.mktemp("tls")
        key, mark, certificate = result.stdout.partition("-----BEGIN CERTIFICATE")
        (folders[name] / "key.pem").write_text(key)
        (folders[name] / "cert.pem").write_text(mark + certificate)
    return folders


def shake_hands(served, trusted, name):
    server = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.load_cert_chain(served / "cert.pem", served / "key.pem")
    client = ssl.create_default_context(cafile=trusted / "cert.pem")
    client.verify_flags |= ssl.VERIFY_X509_STRICT
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    ends = client.wrap_bio(down, up, server_hostname=name), server.wrap_bio(up, down, True)
    for end in ends * 3:
        with suppress(ssl.SSLWantReadError):
            end.do_handshake()
    ends[0].write(b"secret")
    return ends[1].read()


@pytest.mark.parametrize("name", NAMES, ids=lambda name: name[:12])
def test_openssl_accepts_it_for_that_name_alone(made, name):
    run("openssl", "verify", "-check_ss_sig", "-CAfile", "cert.pem", "cert.pem", cwd=made[name])
    assert shake_hands(made[name], made[name], name) == b"secret"
    with pytest.raises(ssl.SSLCertVerificationError):
        shake_hands(made[name], made[name], "example.com")


def test_no_link_of_the_host_leads_to_the_key(results):
    assert results["links"].stdout == "-----BEGIN PRIVATE KEY-----\n-----BEGIN CERTIFICATE-----\n"
    assert results["links"].stderr.count("Permission denied") == 5


def test_the_host_cannot_start_the_program_beside_the_key(results):
    assert (results["working folder"].returncode, results["working folder"].stdout) == (1, "")


def test_each_start_has_a_new_key(made):
    with pytest.raises(ssl.SSLCertVerificationError):
        shake_hands(made["again"], made[NAMES[0]], NAMES[0])


def test_every_byte_is_as_documented(made):
    folder = made[NAMES[0]]
    certificate = ssl.PEM_cert_to_DER_cert((folder / "cert.pem").read_text())
    seed = base64.b64decode((folder / "key.pem").read_text().split("\n")[1])[-32:]
    report = certificate[-AFTER_REPORT - REPORT_SIZE:-AFTER_REPORT]
    assert certificate == with_report(NAMES[0].encode(), tls_key(seed), report)
    assert REPORT_EXTENSION in run("openssl", "x509", "-text", "-in", folder / "cert.pem").stdout


@pytest.mark.parametrize("measured, expected", [(NAMES[0], []), (NAMES[1], ["enclave"])])
def test_it_verifies_against_an_offline_measurement_that_covers_the_name(made, measured, expected):
    image = json.loads(dorami("inspect", "--json", BUILD / "dorami.bin").stdout)
    enclave = dorami("measure", "--memory", "8M", "--tls", measured, "./show_tls",
                     cwd=PROGRAM.parent).stdout
    result = dorami("verify", made[NAMES[0]] / "cert.pem", "--json", "--enclave", enclave,
                    "--monitor", image["monitor_measurement"],
                    "--device-key", image["device_public_key"], status=None)
    assert json.loads(result.stdout)["mismatches"] == expected


@pytest.mark.parametrize("name", ["", "https://example.org", "example.org:443", "a..b", "a.", "a b",
                                  "b\u00fccher.example", "a" * 64, LONGEST + "b", "a.*.b"])
def test_what_is_no_name_is_refused(name):
    assert "neither a host's name" in dorami("measure", "--tls", name, PROGRAM, status=2).stderr
