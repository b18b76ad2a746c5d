"""Ordinary programs behave in an enclave as they do on Linux, which is the oracle."""
import os
import shlex

import pytest

from harness import boot_each
from programs import EXAMPLES, PROGRAMS, cases_in

LIBRARIES = ["glibc", "pie", "musl"]
# A run outside shows only that the cases are right, so `make test` makes do with one.
RUNS = [(library, place) for library in LIBRARIES for place in ("outside", "inside")
        if place == "inside" or library == "glibc" or os.environ.get("EVERY_PROGRAM")]
APPLETS = [
    "cat text", "wc text", "sort -r text", "sha256sum text", "grep -c 7 text", "sed s/1/one/g",
    "awk '{ n += $1 } END { print n }'", "gzip -c text", "ls -lnR tree", "find tree",
    "diff text tree/a/copy", "realpath tree/link", "date -u -d @86400", "dd bs=1000 count=3",
    "sh -c 'echo 1 >/dev/stderr; for i in t*; do echo $i; done; read x <text; exit $x'",
]


@pytest.fixture(scope="module")
def results():
    scripts = {"setup": """seq 2000 >text; mkdir -p tree/a; sed 5d text >tree/a/copy
                           ln -s a/copy tree/link"""}
    for library, place in RUNS:
        prefix = "dorami run --net --dir ." if place == "inside" else ""
        scripts[library, place] = (f"mkdir {library}-{place}; cd {library}-{place}; "
                                   f"{prefix} ../linux-{library}")
    for applet in APPLETS:
        scripts[applet, "outside"] = f"busybox {applet} <text"
        scripts[applet, "inside"] = f"dorami run --memory 4M --dir . busybox {applet} <text"
    scripts.update({
        "changes": """run() { dorami run --memory 4M --dir . busybox "$@"; }
            run mkdir -p "$PWD/new/deep" && run cp -a tree new/deep &&
            diff -r tree new/deep/tree && run rm -r new && test ! -e new""",
        "streams": "echo 1.5 two 3 | dorami run ./streams",
        "arguments": "dorami run --env 'A=b c' --env B= busybox env; dorami run ./hello "
                     + shlex.quote("--memory 'x' é"),
        "long arguments": "dorami run busybox echo $(seq 20000) | wc -w",
        "pipeline": "seq 50000 | dorami run busybox cat | wc -l",
        "closed streams": "dorami run busybox cat <&-",
    })
    programs = [PROGRAMS / f"linux-{library}" for library in LIBRARIES]
    return boot_each(scripts, add=[*programs, PROGRAMS / "streams", EXAMPLES / "hello"],
                     timeout=600)


@pytest.mark.parametrize("library, place", RUNS)
def test_system_calls_have_the_semantics_of_linux(results, library, place):
    result = results[library, place]
    cases = cases_in("linux_memory.c" if library == "pie" else "linux_*.c")
    assert sorted(result.stdout.splitlines()) == sorted(f"ok {name}" for name in cases)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("applet", APPLETS)
def test_busybox_applet_gives_the_same_output(results, applet):
    inside, outside = results[applet, "inside"], results[applet, "outside"]
    assert outside.stdout
    assert (inside.returncode, inside.stdout, inside.stderr) == (
        outside.returncode, outside.stdout, outside.stderr)


def test_busybox_changes_a_granted_folder(results):
    assert (results["changes"].returncode, results["changes"].stderr) == (0, "")


def test_cxx_has_streams_exceptions_and_destructors(results):
    assert results["streams"].stdout == "sum 4.5\nwords 1\ndestroyed\n"


def test_arguments_and_environment_arrive_intact_and_alone(results):
    assert results["arguments"].stdout == "A=b c\nB=\nHello, --memory 'x' é!\n"
    assert results["long arguments"].stdout == "20000\n"


def test_standard_streams_may_be_pipes_or_closed(results):
    assert results["pipeline"].stdout == "50000\n"
    assert "Bad file descriptor" in results["closed streams"].stderr
