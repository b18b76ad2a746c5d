"""Values, reports and key files as people paste, save and pipe them."""
import base64
import json
import os
import subprocess
import textwrap
import uuid

import pytest
from harness import DORAMI, IMAGE, dorami, run
from reference_report import ENCLAVE, MONITOR, NONCE
from verifying import DEVICE, GOOD, VALUES, verifier

SPELLINGS = {
    "sha3sum": lambda value: f"{value.hex()}  my file.bin\n",
    "sha3sum of a pipe": lambda value: f"{value.hex()}  -\n",
    "sha3sum -b": lambda value: f"\\{value.hex()} *a\\nb\r\n",
    "sha3sum on a web page": lambda value: f"{value.hex()} nonce.txt",
    "openssl": lambda value: f"SHA3-512(dir/file)= {value.hex()}\n",
    "label": lambda value: f'VALUE="{value.hex()}"',
    "comments": lambda value: f"# für Zoë, 2026\n{value.hex()} # don't change\n",
    "C": lambda value: "/* ours */ {" + ", ".join(map("0x{:02x}".format, value)) + "}; // pinned",
    "quotes": lambda value: f'"{value.hex()}",',
    "curly quotes": lambda value: f"\u2018{value.hex()}\u2019",
    "fence": lambda value: f"```\n{value.hex()}\n```\n",
    "base64": lambda value: base64.encodebytes(value).decode(),
    "base64 for URLs": lambda value: f'"{base64.urlsafe_b64encode(value).decode().rstrip("=")}"',
    "no-break spaces": lambda value: "\u00a0" + value.hex(" ").replace(" ", "\u00a0"),
    "invisible": lambda value: "\u200e" + "\u200b".join(value.hex()) + "\u202f",
    "dashes": lambda value: value.hex("-").upper(),
    "odd wrapping": lambda value: textwrap.fill(value.hex(), 21),
}
WORDY = ["sha3sum", "sha3sum -b", "sha3sum on a web page", "openssl", "label", "comments", "C"]
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]


@pytest.fixture
def verify(tmp_path):
    return verifier(tmp_path)


@pytest.mark.parametrize("name", SPELLINGS)
def test_each_spelling_serves_for_arguments_files_and_reports(verify, name):
    spell = SPELLINGS[name]
    values = {("nonce_hex" if key == "nonce" and name in WORDY else key): spell(value)
              for key, value in VALUES.items()}
    assert verify(GOOD, status=0, **values).stderr == ""
    verify(spell(GOOD).encode(), status=0, **{key: text.encode() for key, text in values.items()})
    verify(GOOD, status=1, nonce=spell(NONCE[::-1]).encode())


@pytest.mark.parametrize("name", WORDY)
def test_words_beside_a_nonce_may_be_its_fresh_part_and_are_not_dropped_unasked(verify, name):
    text = SPELLINGS[name](NONCE)
    message = verify(GOOD, nonce=text.encode(), status=2).stderr
    assert "at line 1, column" in message and "use --nonce-hex" in message
    for values in {"nonce": text}, {"nonce": None, "data": text}:
        assert "is ambiguous" in verify(GOOD, status=0, **values).stderr


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_each_encoding_serves_for_values_and_reports(verify, encoding):
    def saved(value):
        return f"# Zoë’s\r\n“{value.hex()}”\u00a0\r\n".encode(encoding)

    files = {key: saved(value) for key, value in VALUES.items()}
    verify(saved(GOOD), status=0, nonce_hex=files.pop("nonce"), **files)
    verify(GOOD, status=0, nonce=f"{NONCE.hex()}\u00a0\r\n".encode(encoding))


@pytest.mark.parametrize("form", ["{}", "{{{}}}", "urn:uuid:{}", "'{}'\r\n"])
def test_a_uuid_is_its_sixteen_bytes(verify, form):
    text = form.format(uuid.UUID(bytes=NONCE))
    verify(GOOD, nonce=text, status=0)
    verify(GOOD, nonce=text.encode(), status=0)
    verify(GOOD, nonce_hex=text, status=0)


def test_a_sum_s_file_may_have_a_name_of_hex_digits(verify):
    verify(GOOD, monitor=f"{MONITOR.hex()}  cafe\n".encode(), status=0)


@pytest.mark.parametrize("slip, named", [
    ("O", "'O' at line 2, column 5"), ("\u0430", "U+0430 at line 2, column 5"),
    ("\u2026", "U+2026 at line 2"), ("|", "'|' at line 2")])
@pytest.mark.parametrize("option", [*VALUES, "report"])
def test_a_stray_character_is_named_and_is_no_bad_report(verify, option, slip, named):
    digits = VALUES.get(option, GOOD).hex()
    text = f"\n{digits[:4]}{slip}{digits[5:]}"
    if option == "report":
        results = [verify(text.encode(), status=2)]
    else:
        results = [verify(GOOD, status=2, **{option: form}) for form in (text, text.encode())]
    for result in results:
        assert named in result.stderr and result.stdout == "" and digits[5:20] not in result.stderr


def test_a_missing_file_is_not_taken_for_base64(verify, tmp_path):
    (tmp_path / "Nonces").mkdir()
    for name in "nonce", "NonceFile", "Nonces/Tuesday1/../x", "Nonces/TuesdayNumber1234":
        message = verify(GOOD, nonce=name, status=2).stderr
        assert "names no file" in message or f"cannot read {name}" in message


@pytest.mark.parametrize("option, value", [
    ("device_key", base64.urlsafe_b64encode(DEVICE.public).decode()),
    ("monitor", MONITOR.hex("-")), ("nonce_hex", str(uuid.UUID(bytes=NONCE))),
    ("nonce_base64", base64.urlsafe_b64encode(NONCE).decode())], ids=range(4))
def test_no_file_stands_in_for_a_value(verify, tmp_path, option, value):
    (tmp_path / value).write_text("00" * len(VALUES.get(option, NONCE)))
    assert f"write ./{value}" in verify(GOOD, status=0, **{option: value}).stderr
    verify(GOOD, status=1, **{option: f"./{value}"})


def test_a_file_that_is_named_by_a_uuid_is_read_as_in_release_1(verify, tmp_path):
    name = str(uuid.UUID(int=1))
    (tmp_path / name).write_bytes(DEVICE.public)
    verify(GOOD, device_key=name, status=0)
    (tmp_path / name).write_text(NONCE.hex())
    assert "taken as a file's name" in verify(GOOD, nonce=name, status=0).stderr


def test_the_json_of_a_good_verdict_pins_the_next_but_a_rejected_one_does_not(verify):
    verdict = verify(GOOD, "--json", status=0).stdout.encode()
    verify(GOOD, monitor=verdict, enclave=verdict, nonce_hex=verdict, status=0)
    rejected = verify(GOOD, "--json", enclave=MONITOR.hex(), status=1).stdout.encode()
    assert "rejected report" in verify(GOOD, enclave=rejected, status=2).stderr


def test_our_own_output_gives_the_value_that_belongs_to_the_option(verify, tmp_path):
    def expected(**values):
        return verify(GOOD, status=1, **values).stdout.split("expected  ")[1].split()[0]

    monitor = dorami("measure", IMAGE).stdout.strip()
    for command in (["measure", "--json", IMAGE], ["measure", "--c-header", IMAGE],
                    ["inspect", "--json", IMAGE], ["inspect", IMAGE],
                    ["inspect", "--c-header", IMAGE], ["pack", "--json", "-o", tmp_path / "x"]):
        printed = dorami(*command).stdout
        assert expected(monitor=printed) == expected(monitor=printed.encode()) == monitor
        verify(GOOD, enclave=printed.encode(), status=2)
    enclave = json.dumps({"kind": "enclave", "measurement": ENCLAVE.hex()}, indent=2)
    verify(GOOD, enclave=enclave, device_key=json.dumps({"public_key": DEVICE.public.hex()}),
           status=0)
    assert "does not hold this value" in verify(GOOD, monitor=enclave, status=2).stderr
    assert "more than one" in verify(GOOD, enclave=2 * enclave, status=2).stderr


def test_standard_input_serves_once(verify):
    for option, value in VALUES.items():
        verify(GOOD, input=value.hex(), status=0, **{option: "-"})
    assert "twice" in verify(GOOD, input=MONITOR.hex(), monitor="-", enclave="-", status=2).stderr
    assert "standard input is empty" in verify(GOOD, monitor="-", status=2).stderr


def test_pipes_serve_for_every_input_and_an_endless_one_is_refused(tmp_path):
    script = '"$0" verify - --device-key <(echo $1) --monitor <(echo $2) --enclave <(echo $3) '
    values = [value.hex() for value in VALUES.values()]
    run("bash", "-c", script + "--nonce <(echo $4)", DORAMI, *values, input=GOOD, text=False)
    assert b"too large" in run("bash", "-c", script + "--nonce <(yes)", DORAMI, *values,
                               input=GOOD, text=False, status=2).stderr


@pytest.fixture(scope="module")
def key(tmp_path_factory):
    path = tmp_path_factory.mktemp("key") / "device.key"
    return dorami("keygen", path).stdout, path.read_text()


KEY_FILES = {
    "comments": lambda text: ("# the public and secret key\n"
                              + text.replace("\n", " # secret, not public\n")).encode(),
    "quotes": lambda text: f"“{text}”".encode(),
    "JSON string": lambda text: json.dumps(text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
    "one line": lambda text: text.upper().replace("\n", "  ").encode(),
    "base64": lambda text: base64.encodebytes(text.encode()),
    "padded": lambda text: text.encode().ljust(4096, b"\0"),
    **{name: lambda text, name=name: text.encode(name) for name in ENCODINGS},
}


@pytest.mark.parametrize("name", KEY_FILES)
def test_a_key_file_is_read_and_spared_in_each_form(key, tmp_path, name):
    printed, text = key
    (tmp_path / "key").write_bytes(KEY_FILES[name](text))
    assert dorami("keygen", "--show", tmp_path / "key").stdout == printed
    assert "never overwritten" in dorami("pack", "-o", tmp_path / "key", status=2).stderr


def test_a_stray_character_in_a_key_file_is_named(key):
    damaged = key[1].replace("secret ", "secret l")
    assert "'l' at line 2, column 8" in dorami("keygen", "--show", "-", input=damaged,
                                               status=2).stderr


def test_a_private_key_comes_through_a_pipe(key, tmp_path, verify):
    printed, text = key
    dorami("pack", "--device-key", "-", "-o", tmp_path / "image", input=text)
    assert printed in dorami("inspect", tmp_path / "image").stdout
    assert "private key" in verify(GOOD, device_key="-", input=text, status=1).stderr
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen(["sh", "-c", 'printf %s "$0" >pipe', text], cwd=tmp_path):
        assert dorami("keygen", "--show", tmp_path / "pipe").stdout == printed
