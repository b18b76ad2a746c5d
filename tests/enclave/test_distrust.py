"""The host confines the enclave to its grants, and the runtime believes no lie of the host."""
import re

import pytest

from harness import boot_each
from programs import OLD_RUNTIME, PROGRAMS, RUNTIME, SOURCES

LIES = re.findall(r'^    \{"(\w+)",', (SOURCES / "liar.c").read_text(), re.M)
# These never reach the program, with or without the runtime's checks.
HARMLESS = ["none", "forged_fault", "clock_turned_back", "inode_number_used_again",
            "grew_after_opening"]
# Without the checks, these happen to be cut down or passed over.
UNSEEN = ["descriptor_of_its_choice", "read_too_much", "too_many_epoll_events",
          "time_before_the_epoch"]

ESCAPES = re.findall(r"^    TRY\((.*)\);", (SOURCES / "escapes.c").read_text(), re.M)
SCENE = """here=$PWD; cd $(mktemp -d); mkdir -p granted/sub granted-too; echo inside >granted/file
    echo secret >secret; cp secret granted-too/file; ln -s ../secret granted/relative
    ln -s .. granted/up; ln -s ../made granted/dangling; ln -s $PWD/secret granted/absolute
    ln -s sub/../file granted/fair; ln -s granted alias; ln -s granted twin
"""


def busybox(options, applet):
    return f"dorami run --memory 4M {options} busybox {applet}"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    old_runtime = tmp_path_factory.mktemp("distrust") / "old-runtime.bin"
    old_runtime.write_bytes(OLD_RUNTIME)
    scripts = {
        "confined": SCENE + "dorami run --dir granted $here/escapes $PWD/secret",
        "free": SCENE + "dorami run --dir / $here/escapes $PWD/secret",
        "inside": SCENE + busybox("--dir alias/", "cat alias/file granted/fair $PWD/granted//file"),
        "absolute": SCENE + busybox("--dir granted", "cat granted/absolute"),
        "nothing": SCENE + busybox("", "cat granted/file /etc/passwd /proc/version"),
        "measured": """mkdir data; printf measured >data/measured; touch data/other
            dorami run --file data/measured ./enclave_only measured_file_is_read_only
            dorami run --file $PWD/data/measured --dir . ./enclave_only measured_file_is_read_only
            """,
        "swapped": """echo first >fixed; mkfifo go
            dorami run --dir . --file fixed busybox cat go fixed & exec 3>go
            echo second >fixed; exec 3>&-; wait""",
        "relinked": SCENE + """dorami run --memory 4M --dir . --file alias/file busybox \\
            realpath alias/file twin/file""",
        "clash": busybox("--file fixed --file $PWD/fixed", "true"),
        "no net": "dorami run ./enclave_only tcp_socket",
        "net": """dorami run --net ./enclave_only tcp_socket
                  dorami run --net --dir . ./enclave_only only_tcp_and_udp_reach_the_host""",
        "rogue": SCENE + "$here/rogue $here/victim",
        "old rogue": SCENE + "$here/old_rogue $here/old-runtime.bin $here/victim",
        "deaf": """dorami run --runtime deaf.bin --memory 4M ./victim & deaf=$!
            spinning() { awk '$14 + $15 > 10' /proc/$deaf/task/*/stat | wc -l; }
            until [ $(spinning) = 2 ]; do kill -0 $deaf || exit; sleep 0.1; done
            (sleep 60; kill -KILL $deaf) >/dev/null 2>&1 & kill $deaf; wait $deaf""",
        "spy": """seq 5000 >table; ./spy ./enclave_only secrets_choose_pages
            ./spy ./enclave_only secrets_choose_pages preload
            ./spy ./enclave_only secrets_choose_locked_pages""",
        "short": "touch table; ./spy ./enclave_only sends_and_closes_100_times calls",
        "careful": "seq 100 >file; ln -s file link; ./liar runtime.bin ./victim <file",
        "gullible": "./liar gullible.bin ./victim <file",
    }
    names = ("enclave_only", "liar", "victim", "rogue", "old_rogue", "escapes", "gullible.bin",
             "deaf.bin", "spy")
    return boot_each(scripts, add=[RUNTIME, old_runtime, *(PROGRAMS / name for name in names)],
                     timeout=600)


@pytest.mark.parametrize("escape", ESCAPES)
def test_nothing_outside_a_granted_folder_is_reached(results, escape):
    assert f"{escape}: done" in results["free"].stdout.splitlines()
    assert f"{escape}: Permission denied" in results["confined"].stdout.splitlines()


def test_links_work_only_while_they_stay_inside(results):
    assert results["inside"].stdout == "inside\n" * 3
    assert "Permission denied" in results["absolute"].stderr


def test_no_file_is_reached_without_a_grant(results):
    assert results["nothing"].stdout == ""
    assert results["nothing"].stderr.count("Permission denied") == 3


def test_measured_file_can_be_changed_by_neither_side(results):
    assert results["measured"].stdout == "ok measured_file_is_read_only\n" * 2
    assert results["swapped"].stdout == "first\n"
    assert results["clash"].returncode == 2 and "same path" in results["clash"].stderr


def test_no_link_leads_away_from_a_measured_file(results):
    measured, unmeasured = results["relinked"].stdout.split()
    assert measured.endswith("/alias/file")
    assert unmeasured.endswith("/granted/file")


def test_network_needs_its_grant_and_is_only_tcp_and_udp(results):
    assert results["net"].stdout == "ok tcp_socket\nok only_tcp_and_udp_reach_the_host\n"
    assert results["no net"].returncode == 1 and "--net" in results["no net"].stderr


@pytest.mark.parametrize("name", ["rogue", "old rogue"])
def test_host_refuses_a_rogue_runtime(results, name):
    assert (results[name].returncode, results[name].stdout) == (0, "")


def test_a_runtime_that_heeds_no_interrupt_on_any_processor_can_be_ended(results):
    assert results["deaf"].returncode == 143


def test_the_host_sees_no_use_of_a_file_or_of_a_preloaded_or_locked_program(results):
    plain, preloaded, locked = map(int, re.findall(r"^\d+$", results["spy"].stdout, re.M))
    assert plain > 0 and (preloaded, locked) == (0, 0)
    assert results["spy"].returncode == 139


def test_most_sends_and_closes_take_the_shorter_ways(results):
    verdict, the_long_way = results["short"].stdout.splitlines()
    assert verdict.startswith("ok ") and int(the_long_way) < 100


@pytest.mark.parametrize("lie", LIES)
def test_lie_of_the_host_never_reaches_the_program(results, lie):
    careful, gullible = (dict(line.split(" ", 1) for line in results[name].stdout.splitlines())
                         for name in ("careful", "gullible"))
    assert gullible[lie] == ("unharmed" if lie in HARMLESS + UNSEEN else "fooled")
    assert careful[lie] == ("unharmed" if lie in HARMLESS else "caught")
