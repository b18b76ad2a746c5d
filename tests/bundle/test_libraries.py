"""Finding a dynamic program's libraries, with the guest's own ld.so as the oracle."""
import os
import re
import shlex
import shutil
import struct

import pytest

from harness import BUILD, CROSS, DEPS, ROOT, boot_each, run

SYSROOT = BUILD / "guest/sysroot"
INTERPRETER = "/lib/ld-linux-riscv64-lp64d.so.1"
LIBC = "/lib/riscv64-linux-gnu/libc.so.6"

# Each folder with a libinner.so holds a decoy for the cases that should not look there.
BUILD_ALL = r"""
cc() { riscv64-linux-gnu-gcc -Wl,--no-as-needed,-rpath-link,lib "$@"; }
library() { cc -shared -fPIC ../empty.c -Wl,-soname,"${1##*/}" -o "$@"; }
program() { cc ../main.c -o "$@"; }
echo 'int main(void) { return 0; }' >main.c
echo 'int unused;' >empty.c
mkdir tree && cd tree && mkdir -p bin lib/own other foreign lib/riscv64-linux-gnu

library lib/libinner.so -lm
for folder in other lib/own lib/riscv64-linux-gnu .; do cp lib/libinner.so $folder; done
gcc -shared -fPIC ../empty.c -o foreign/libinner.so
library lib/libouter.so -Llib -linner
library lib/libown.so -Llib -linner -Wl,-rpath,'$ORIGIN/own'
cc -shared -fPIC ../empty.c -o lib/nameless.so

program plain
program static -static
program inner -Llib -linner
program by_path lib/nameless.so
program bin/runpath -Llib -linner -Wl,-rpath,'$ORIGIN/../absent:${ORIGIN}/../lib'
program bin/variables -Llib -linner -Wl,-rpath,'$ORIGIN/$PLATFORM/..:$ORIGINAL:$ORIGIN/../$LIB'
program bin/runpath_deep -Llib -louter -Wl,-rpath,'$ORIGIN/../lib'
program bin/rpath_deep -Llib -louter -Wl,--disable-new-dtags,-rpath,'$ORIGIN/../lib'
program bin/own -Llib -lown -louter -Wl,--disable-new-dtags,-rpath,'$ORIGIN/../lib'
program absolute -Llib -linner -Wl,-rpath,/opt/lib
program no_defaults -Wl,-z,nodefaultlib
"""

CASES = {
    "plain": "./plain",
    "C++": "./streams",
    "a name with a slash": "./by_path",
    "RUNPATH": "bin/runpath",
    "variables": "bin/variables",
    "RPATH serves the libraries too": "bin/rpath_deep",
    "RUNPATH hides the RPATH of loaders": "bin/own",
    "RPATH precedes the variable": "bin/rpath_deep LD_LIBRARY_PATH=other",
    "the variable precedes RUNPATH": "bin/runpath LD_LIBRARY_PATH=other",
    "another architecture is passed over": "./inner LD_LIBRARY_PATH=foreign;other",
    "an empty item is the working folder": "./inner LD_LIBRARY_PATH=absent::other",
    "ORIGIN in the variable": "./inner LD_LIBRARY_PATH=$ORIGIN/lib/own/",
    "preloads": "./inner LD_PRELOAD=libabsent.so:libdl.so.2:other/libinner.so",
}
MISSING = {
    "RUNPATH serves only its file": ("bin/runpath_deep", "libinner.so"),
    "an empty variable": ("./inner LD_LIBRARY_PATH=", "libinner.so"),
    "no default folders": ("./no_defaults", "libc.so.6"),
}


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    folder = tmp_path_factory.mktemp("libraries")
    run("sh", "-ec", BUILD_ALL, cwd=folder)
    (folder / "streams.cc").write_text('#include <iostream>\nint main() { std::cout << 42; }\n')
    run(CROSS + "g++", folder / "streams.cc", "-o", folder / "tree/streams")
    run(CROSS + "gcc", ROOT / "examples/hello/hello.c", "-o", folder / "tree/hello")
    run("tar", "-cf", "../tree.tar", ".", cwd=folder / "tree")
    return folder / "tree"


@pytest.fixture(scope="module")
def guest(tree):
    scripts = {"unpack": "tar -xf tree.tar", "run": "./hello && ./streams"}
    for name, case in {**CASES, **{name: case for name, (case, _) in MISSING.items()}}.items():
        program, *variables = map(shlex.quote, case.split())
        scripts[name, "ours"] = f"./list_libraries - {program} {' '.join(variables)}"
        scripts[name, "ld.so"] = f"env LD_TRACE_LOADED_OBJECTS=1 {' '.join(variables)} {program}"
    return boot_each(scripts, add=[tree.parent / "tree.tar",
                                   BUILD / "tests/bundle/guest/list_libraries"])


def find(tree, *arguments, sysroot=SYSROOT, **options):
    return run(BUILD / "tests/bundle/host/list_libraries", sysroot, *arguments, cwd=tree, **options)


def sources(result):
    return dict(line.split(" ", 1) for line in result.stdout.splitlines())


def in_guest(path):
    return os.path.normpath(os.path.join("/root", path))


def test_the_guest_runs_dynamic_c_and_cxx_programs(guest):
    assert guest["run"].stdout == "Hello, enclave!\n42"


@pytest.mark.parametrize("name", CASES)
def test_the_list_is_that_of_ld_so_in_the_guest_and_on_this_machine(guest, tree, name):
    loaded = map(in_guest, re.findall(r"(\S+) \(0x", guest[name, "ld.so"].stdout))
    expected = [path for path in loaded if path != INTERPRETER and "linux-vdso" not in path]
    there, here = sources(guest[name, "ours"]), sources(find(tree, *CASES[name].split()))
    assert [in_guest(path) for path in there] == [INTERPRETER, *expected]
    assert [in_guest(source) for source in there.values()] == [INTERPRETER, *expected]
    assert list(here) == list(there)
    for path, source in here.items():
        assert (tree / source).samefile(f"{SYSROOT}{path}" if path[0] == "/" else tree / path)


@pytest.mark.parametrize("name", MISSING)
def test_a_library_that_ld_so_misses_is_named_with_the_remedy(guest, name):
    library = MISSING[name][1]
    assert f"{library} => not found" in guest[name, "ld.so"].stdout
    assert re.search(f"needs {library}, .*LD_LIBRARY_PATH", guest[name, "ours"].stderr)


@pytest.mark.parametrize("program", ["static", "foreign/libinner.so", "../main.c"])
def test_other_files_need_nothing(tree, program):
    assert find(tree, program).stdout == ""


def test_origin_is_beside_the_name_in_the_enclave_and_beside_the_file_here(tree, tmp_path):
    (tmp_path / "link").symlink_to(tree / "bin/runpath")
    assert (tree / "lib/libinner.so").samefile(sources(find(tmp_path, "./link"))
                                               ["../lib/libinner.so"])


def test_a_program_that_ends_threads_gets_the_unwinder_that_glibc_will_open(tmp_path):
    run(CROSS + "gcc", "-xc", "-", "-o", tmp_path / "threads",
        input="#include <pthread.h>\nint main(void) { pthread_exit(0); }\n")
    assert list(sources(find(tmp_path, "threads"))) == [
        INTERPRETER, LIBC, "/lib/riscv64-linux-gnu/libgcc_s.so.1"]


def test_a_damaged_library_is_named(tree, tmp_path):
    (tmp_path / "libinner.so").write_bytes((tree / "lib/libinner.so").read_bytes()[:700])
    result = find(tmp_path, tree / "inner", "LD_LIBRARY_PATH=.", status=1)
    assert "libinner.so is damaged" in result.stderr


def test_a_sysroot_without_the_interpreter_is_named(tree, tmp_path):
    result = find(tree, "plain", sysroot=tmp_path, status=1)
    assert f"{INTERPRETER}, which {tmp_path} lacks" in result.stderr


@pytest.fixture
def board(tree, tmp_path):
    """A sysroot with merged folders, absolute links, and one library outside the usual places."""
    shutil.copytree(SYSROOT / "lib", tmp_path / "usr/lib")
    (tmp_path / "lib").symlink_to("/usr/lib")
    (tmp_path / "opt").symlink_to("../../../srv")
    (tmp_path / "srv/lib").mkdir(parents=True)
    (tmp_path / "srv/lib/libinner.so").symlink_to("/opt/real.so")
    shutil.copy(tree / "lib/libinner.so", tmp_path / "srv/real.so")
    return tmp_path


def test_links_in_a_sysroot_stay_inside_it(tree, board):
    found = sources(find(tree, "absolute", sysroot=board))
    assert found["/opt/lib/libinner.so"] == f"{board}/srv/real.so"
    assert found[LIBC] == f"{board}/usr{LIBC}"
    (board / "srv/real.so").unlink()
    (board / "srv/real.so").symlink_to("lib/libinner.so")
    assert "needs libinner.so" in find(tree, "absolute", sysroot=board, status=1).stderr


def test_a_library_that_only_the_cache_knows_is_shown_beside_the_c_library(tree, board):
    strings = b"libinner.so\0/opt/lib/libinner.so\0"
    (board / "etc").mkdir()
    (board / "etc/ld.so.cache").write_bytes(
        struct.pack("<20sII20x", b"glibc-ld.so.cache1.1", 1, len(strings))
        + struct.pack("<III12x", 0x1003, 72, 72 + 12) + strings)
    found = sources(find(tree, "inner", sysroot=board))
    assert found["/lib/riscv64-linux-gnu/libinner.so"] == f"{board}/srv/real.so"


def test_the_interpreter_of_musl_is_its_c_library(tmp_path):
    musl = DEPS / "riscv64/usr"
    run(CROSS + "gcc", "-nostdlib", "-xc", "-", "-o", tmp_path / "program",
        f"-L{musl}/lib/riscv64-linux-musl", "-lc", "-Wl,-e,main,-I/lib/ld-musl-riscv64.so.1",
        input='int puts(const char *); int main(void) { return puts(""); }\n')
    assert list(sources(find(tmp_path, "program", sysroot=musl))) == ["/lib/ld-musl-riscv64.so.1"]
