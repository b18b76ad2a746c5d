"""Threads and processes at their limits, and a program's origin: libraries, code and traces."""
import re
import shutil

import pytest

from harness import CROSS, DEPS, ROOT, boot_each, dorami, run
from programs import PROGRAMS, SOURCES

MUSL = "dynamic-musl"
SCRIPT = "#!/bin/busybox sh\necho script $0 $1\n"


def case(name, options=""):
    return f"dorami run {options} ./dynamic {name}"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    run(CROSS + "gcc", "-D_GNU_SOURCE", "-I", ROOT, SOURCES / "check.c", SOURCES / "dynamic.c",
        "-o", folder / "dynamic")
    run(CROSS + "gcc", "-shared", "-x", "c", "-", "-o", folder / "plugin.so", input="int six = 6;")
    run(CROSS + "gcc", "-shared", "-nostdlib", "-x", "c", "-", "-o", folder / "data.so",
        input="int six = 6;")
    elf = bytearray((folder / "data.so").read_bytes())
    for flags in range(64 + 4, 64 + 56 * elf[56], 56):
        elf[flags] &= ~1
    (folder / "data.so").write_bytes(elf)
    (folder / "no-magic").write_bytes(bytes(4) + elf[4:])
    shutil.copy(DEPS / "riscv64/usr/lib/riscv64-linux-musl/libc.so", folder / "ld-musl")
    return folder


@pytest.fixture(scope="module")
def results(folder):
    scripts = {
        **{(name, size): f"dorami run --memory {size}M ./crowds {name}_run_out"
           for name in ("threads", "processes") for size in (8, 200)},
        "report": case("threads_and_libraries", "--dir . --report report --nonce 00")
        + " && od -An -v -tx1 report | tr -d ' \\n'",
        "granted": case("plugin_is_refused", "--dir . --jit"),
        "measured": case("plugin_is_loaded", "--dir . --file plugin.so"),
        "data": case("library_without_code_is_refused", "--dir ."),
        "measured data": case("library_without_code_is_refused", "--file data.so"),
        "musl": f"""cp ld-musl /lib/ld-musl-riscv64.so.1; mkdir plain odd
            cp data.so plain; cp no-magic odd/data.so
            for kind in plain odd; do cd $kind
                for way in "" "dorami run --file data.so" "dorami run --dir ."; do
                    $way /root/{MUSL} library_without_code_is_refused >/dev/null; echo $?
            done; cd ..; done""",
        "as data": case("a_library_can_be_mapped_as_data", "--dir ."),
        "written data": case("written_library_is_refused", "--file data.so"),
        "steered": """ln -s /tmp/kept file; ln -s /proc/self/fd/3 pipe; ln -s / top
            ln -s /bin/busybox true; ln -s /tmp/made dangling
            dorami run --dir . --file /bin/busybox busybox sh -c 'echo secret >/tmp/kept
                exec 3</tmp/kept; for name in file pipe top/tmp/kept /proc/self/fd/3; do
                    read word <$name && echo $name; done
                cd top; echo >dangling; ./true && echo ran; /bin/busybox echo end'""",
        "appended": """echo first >log
            dorami run busybox sh -c 'echo second >>/dev/stderr' 2<>log; cat log""",
        "no jit": case("written_code_is_refused"),
        "jit": case("written_code_runs", "--jit"),
        "exec": f"""cp /bin/busybox tool; printf '{SCRIPT}' >script; chmod +x script
            dorami run --dir . busybox sh -c './tool true; echo $?'
            dorami run --file /bin/busybox --dir . busybox sh -c './script; echo $?'
            dorami run --file /bin/busybox --file script busybox sh -c './script word; echo $?'""",
        "private": """dorami run busybox sh -c 'echo secret >/tmp/kept; read x </tmp/kept; echo $x'
            test ! -e /tmp/kept""",
        "trace": "dorami run --trace busybox cat /tmp/absent",
        "starved": case("memory_is_touched", "--memory 8M"),
    }
    return boot_each(scripts, add=[PROGRAMS / "crowds", PROGRAMS / MUSL, *folder.iterdir()],
                     timeout=400)


@pytest.mark.parametrize("name, limit", [("threads", 4096), ("processes", 1024)])
def test_passing_a_limit_gives_linuxs_error(results, name, limit):
    assert results[name, 200].stdout == f"{limit}\nok {name}_run_out\n"
    assert results[name, 8].returncode == 0 and "raise --memory" in results[name, 8].stderr


def test_a_dynamic_program_runs_as_it_is_measured_elsewhere(results, folder):
    expected = dorami("measure", "--dir", ".", "./dynamic", "threads_and_libraries", cwd=folder)
    assert results["report"].stdout.startswith("ok threads_and_libraries\n")
    assert expected.stdout.strip() in results["report"].stdout


def test_the_host_supplies_no_library(results):
    assert results["measured"].stdout == "ok plugin_is_loaded\n"
    assert results["granted"].stdout == "ok plugin_is_refused\n"
    assert "not measured" in results["granted"].stderr


def test_nor_a_library_without_executable_pages(results):
    assert results["measured data"].returncode == 1
    assert results["data"].returncode == 0 and "not measured" in results["data"].stderr


def test_nor_to_musl_which_heeds_no_magic_number(results):
    assert results["musl"].stdout == "1\n1\n0\n" * 2
    assert results["musl"].stderr.count("not measured") == 2


def test_what_ld_so_has_not_read_is_just_data(results):
    assert results["as data"].stdout == "ok a_library_can_be_mapped_as_data\n"


def test_a_library_that_the_program_wrote_needs_jit_even_without_executable_pages(results):
    assert results["written data"].returncode == 0 and "--jit" in results["written data"].stderr


def test_a_link_of_the_host_reaches_nothing_private_and_picks_no_program(results):
    assert results["steered"].stdout == "/proc/self/fd/3\nend\n"
    assert re.search("can't cd.*create dangling", results["steered"].stderr, re.S)


def test_a_standard_stream_can_be_opened_again_to_append(results):
    assert results["appended"].stdout == "first\nsecond\n"


def test_only_measured_programs_and_scripts_are_started(results):
    assert results["exec"].stdout == "126\n126\nscript ./script word\n0\n"
    assert results["exec"].stderr.count("not measured") == 2


def test_written_code_needs_jit(results):
    assert results["jit"].stdout == "ok written_code_runs\n"
    assert results["no jit"].returncode == 0 and "--jit" in results["no jit"].stderr


def test_tmp_is_the_enclaves_own(results):
    assert (results["private"].returncode, results["private"].stdout) == (0, "secret\n")


def test_a_trace_shows_each_call_and_its_result(results):
    assert re.search(r'\[2\] openat\(-100, "/tmp/absent", .*\) = -1 ENOENT\n',
                     results["trace"].stderr)
    assert results["trace"].stderr.endswith("exit_group(1) = ?\n")


def test_touching_too_much_memory_names_the_remedy(results):
    assert results["starved"].returncode == 139 and "raise --memory" in results["starved"].stderr
