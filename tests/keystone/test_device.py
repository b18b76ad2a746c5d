"""/dev/keystone_enclave, used as Keystone's library does. The C files hold most of the checks."""
import hashlib
import re
import struct

import pytest

from harness import BUILD, ROOT, boot_each, pack

PROGRAMS = [BUILD / "tests/keystone/usual", BUILD / "tests/keystone/careless"]
CHECKS = {name: f"./{program.name} {name}" for program in PROGRAMS for name in re.findall(
    r"^ +CHECK\((\w+)\)", (ROOT / f"tests/keystone/{program.name}.c").read_text(), re.M)}
PAGE = 4096
MODULE = "/lib/modules/dorami.ko"

SCRIPTS = {
    **CHECKS,
    **{name: f"./usual {name}" for name in ("crash", "draw", "attest", "loader")},
    "held": """mkfifo input; ./usual hold <input | {
        exec 3>input; read -r pid; ./dorami-probe.sh $pid; rmmod dorami; echo $?; }""",
    "mode": "stat -c %a /dev/keystone_enclave",
    "reload": f"""rmmod dorami && insmod {MODULE} && ls /dev/dorami /dev/keystone_enclave
        rmmod dorami && insmod {MODULE} keystone=1 && ls /dev/keystone_enclave""",
    "log": "dmesg",
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Under the DMA guard, which only forbids more. tests/boot/test_kexec.py has a plain image."""
    image = pack(tmp_path_factory.mktemp("guarded") / "image", "--guard-dma")
    probe = [BUILD / "guest/dorami-probe.ko", BUILD / "guest/dorami-probe.sh"]
    return boot_each(SCRIPTS, add=PROGRAMS + probe, flags=["--keystone", "--image", image])


@pytest.mark.parametrize("name", CHECKS)
def test_that(results, name):
    assert (results[name].returncode, results[name].stderr) == (0, "")


def test_the_report_has_the_measurement_that_keystones_tools_predict(results):
    image = bytes.fromhex(results["loader"].stdout) + b"".join(
        bytes([number]) * PAGE for number in range(1, 7))
    measurement = hashlib.sha3_512(struct.pack("<3Q", PAGE, 2 * PAGE, 4 * PAGE) + image).digest()
    report = bytes.fromhex(results["attest"].stdout)
    assert report[:76] == measurement + struct.pack("<Q", 4) + b"\1\1\1\1"


def test_a_crash_ends_the_enclave_and_its_words_are_shown_without_the_console(results):
    assert results["crash"].stdout == "100000 100010\n"
    shown = [line for line in results.stderr.splitlines() if not line.startswith("dorami: warning")]
    assert shown == ["words of its own", "[runtime] the test's application crashed"]


def test_a_full_pool_is_explained_with_the_option_that_helps(results):
    assert re.search(r"^dorami: warning: the pool has no room for a Keystone enclave of (\d+) MiB; "
                     r"raise --pool \(now \1 MiB, enclaves in it: 0\)$", results.stderr, re.M)
    assert "at most 496 enclaves" in results.stderr


def test_an_enclave_gets_random_numbers(results):
    assert re.fullmatch(r"100011 [0-9a-f]{8,}\n", results["draw"].stdout)


def test_linux_can_neither_read_a_live_enclave_nor_unload_the_module(results):
    assert results["held"].stdout.endswith("256 pages faulted, 0 were readable\n1\n")


def test_the_device_is_roots_and_exists_only_on_request(results):
    assert results["mode"].stdout == "600\n"
    assert results["reload"].stdout == "/dev/dorami\n/dev/keystone_enclave\n"


def test_the_kernel_logs_no_warning(results):
    assert "Linux version" in results["log"].stdout
    assert not re.search("WARNING:|BUG:|Oops", results["log"].stdout)
