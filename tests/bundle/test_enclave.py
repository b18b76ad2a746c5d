"""An enclave sees its bundle's true bytes or ends, and its measurement can be told elsewhere."""
import pytest

from bundles import archive, bundle, entry, link
from harness import CROSS, DEPS, boot_each, dorami, run
from reference_bundle import BLOCK

BUSYBOX = DEPS / "riscv64/usr/bin/busybox"
READ = "busybox cat /link"
ENDED = "a block of the bundle is changed"

# The enclave has started, and waits for a line before it reads.
MEANWHILE = """cp true.root moving.root; rm -f go; mkfifo go; : >out
    dorami run --root moving.root busybox sh -c 'echo started; read line; cat /link' <go >out &
    exec 3>go
    until grep -q started out; do kill -0 $! || break; sleep 0.1; done
    {change}; echo >&3; wait $!; status=$?; cat out; exit $status"""


def make(path, text):
    tar = archive(entry("bin/busybox", data=BUSYBOX.read_bytes(), mode=0o755),
                  entry("data", data=text), entry("idle", data=b"never read"), link("link", "data"))
    return bundle(path, "--tar", "-", input=tar, text=False).read_bytes()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("enclave")
    true, other = make(top / "true.root", b"true text"), make(top / "other.root", b"fake text")
    for name, data in {
        "file": true.replace(b"true text", b"fake text"),
        "padding": true.replace(b"true text\0", b"true text!"),
        "name": true.replace(b"idlelink", b"idlelinc"),
        "hash": other[:-2 * BLOCK] + true[-2 * BLOCK:],
        "tree": other[:-BLOCK] + true[-BLOCK:],
        "idle": true.replace(b"never read", b"ever read!"),
    }.items():
        assert data != true
        (top / f"{name}.root").write_bytes(data)
    run(CROSS + "gcc", "-shared", "-xc", "-", "-o", top / "libanswer.so",
        input="int answer(void) { return 42; }\n")
    run(CROSS + "gcc", "-xc", "-", "-o", top / "dynamic", f"-L{top}", "-lanswer",
        "-Wl,-rpath,$ORIGIN", input="int answer(void); int main(void) { return answer(); }\n")
    return top


@pytest.fixture(scope="module")
def guest(folder):
    scripts = {path.stem: f"dorami run --root {path.name} {READ}" for path in folder.glob("*.root")}
    report = "dorami run --report r --nonce 00 {} >&2; echo $?; od -An -v -tx1 r | tr -d ' \n'"
    scripts |= {
        "unchanged meanwhile": MEANWHILE.format(change="true"),
        "changed meanwhile": MEANWHILE.format(
            change="dd if=other.root of=moving.root conv=notrunc"),
        "cut meanwhile": MEANWHILE.format(change="truncate -s 4096 moving.root"),
        "bundle's report": report.format(f"--root true.root {READ}"),
        "program's report": report.format("./dynamic"),
    }
    return boot_each(scripts, add=sorted(folder.iterdir()))


def test_a_true_bundle_is_read(guest):
    assert guest["true"].stdout == "true text" and guest["other"].stdout == "fake text"
    assert guest["unchanged meanwhile"].stdout == "started\ntrue text"


@pytest.mark.parametrize("change", ["file", "padding", "name", "hash", "tree", "changed meanwhile",
                                    "cut meanwhile"])
def test_a_change_ends_the_enclave_before_the_program_sees_it(guest, change):
    assert guest[change].returncode == 125 and ENDED in guest[change].stderr
    assert "text" not in guest[change].stdout


def test_a_page_that_is_not_read_is_not_checked(guest):
    assert guest["idle"].stdout == "true text"


def measure(folder, *arguments):
    return dorami("measure", *arguments, cwd=folder).stdout.strip()


def test_the_measurement_holds_the_root_and_not_the_name_of_the_bundle(guest, folder):
    true, other, copy = (measure(folder, "--root", f"{name}.root", *READ.split())
                         for name in ("true", "other", "file"))
    assert len(true) == 128 and true in guest["bundle's report"].stdout
    assert true == copy != other


def test_a_dynamic_programs_measurement_is_told_here_and_holds_its_libraries(guest, folder):
    status, report = guest["program's report"].stdout.split()
    assert status == "42" and measure(folder, "./dynamic") in report
    with (folder / "libanswer.so").open("ab") as library:
        library.write(b"\1")
    assert measure(folder, "./dynamic") not in report
