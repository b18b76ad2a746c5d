"""`dorami run --vault`. The shell takes its script as input, so all its runs are one enclave."""
import re

import pytest

from harness import BUILD, boot_each, dorami

PROGRAMS = BUILD / "tests/vault"
PRELUDE = """vault=v
    inside() { echo "$1" | dorami run --memory 8M --vault $vault busybox sh; }
    spoil() { dd if=/dev/zero of=v/vault bs=1 count=8 seek=$1 conv=notrunc 2>/dev/null; }
    """
SCRIPTS = {
    "files": "mkdir all; cd all; dorami run --vault . ../linux-files",
    "first": """inside 'mkdir v/dossier; echo hush-hush >v/dossier/plans; ln v/dossier/plans v/twin
                        ln -s dossier/plans v/link; chmod 640 v/twin; seq 9000 >v/long
                        touch -d "2001-02-03 04:05:06" v/twin'; cp v/vault good""",
    "second": """inside 'cat v/link; stat -c "%a %h %s %Y" v/dossier/plans; ls v
                         seq 9000 | cmp - v/long'""",
    "host": "ls v; grep -c -e hush-hush -e dossier -e plans v/vault",
    "another": "dorami run --memory 8M --vault v busybox cat v/twin",
    "twice": """mkfifo ask answer
                dorami run --memory 8M --vault v busybox sh <ask >answer &
                { echo echo up >&3; read up; inside true; echo $?; } 3>ask <answer; wait""",
    "spoiled": """spoil $((4096 * 8)); inside 'cat v/twin; cat v/long >/dev/null'""",
    "headers": "spoil 100; spoil 4196; inside true",
    "emptied": ": >v/vault; inside true",
    "not a vault": "vault=used; mkdir used; touch used/notes; inside true",
    "full": """mkdir small; mount -t tmpfs -o size=1m none small; vault=small/v
               inside 'echo kept >small/v/kept; sync; cat /dev/zero >small/v/large'
               inside 'rm small/v/large; seq 99999 >small/v/next && cat small/v/kept'""",
    "promises": """mkdir promised; cd promised; mkfifo said
                   dorami run --memory 8M --vault v ../promises >said &
                   read written <said; kill -9 $!; wait
                   dorami run --memory 8M --vault v ../promises""",
    "failed write": """vault=failing; inside 'cd failing; echo old >file; touch $(seq 200)'
                       trap '' XFSZ; ulimit -f 16
                       inside 'cd failing; echo new 1<>file; ls -l $(seq 200) >/dev/null; cat file'
                       """,
    "linked": """mkdir open; ln -s ../linked/secret open/link
                 dorami run --memory 8M --vault linked --dir open busybox sh -c \\
                     'echo hush >linked/secret; cat linked/secret open/link'""",
    "kills": "./ledger 4",
}


@pytest.fixture(scope="module")
def results():
    return boot_each({name: PRELUDE + script for name, script in SCRIPTS.items()},
                     add=[PROGRAMS / name for name in ("linux-files", "ledger", "promises")])


def test_files_behave_as_on_linux(results):
    assert (results["files"].returncode, results["files"].stderr) == (0, "")
    assert results["files"].stdout.startswith("ok ")


def test_the_next_run_finds_what_the_last_one_left(results):
    assert results["first"].stderr + results["second"].stderr == ""
    assert results["second"].stdout == "hush-hush\n640 2 10 981173106\ndossier\nlink\nlong\ntwin\n"


def test_the_host_sees_no_name_or_content(results):
    assert results["host"].stdout == "vault\n0\n"


@pytest.mark.parametrize("name, cause", [
    ("another", "belongs to another program"), ("headers", "damaged"),
    ("emptied", "cut short"), ("not a vault", "holds files but no vault")])
def test_a_refusal_names_its_cause(results, name, cause):
    assert results[name].returncode != 0 and results[name].stdout == ""
    assert cause in results[name].stderr


def test_two_enclaves_cannot_have_it_open(results):
    assert results["twice"].stdout == "2\n"
    assert "in use by another enclave" in results["twice"].stderr


def test_a_changed_block_gives_an_error_for_its_file_alone(results):
    assert results["spoiled"].stdout == "hush-hush\n"
    assert "Input/output error" in results["spoiled"].stderr


def test_a_full_disk_is_reported_and_can_be_cleared(results):
    assert results["full"].stderr.count("No space left") == 1
    assert (results["full"].returncode, results["full"].stdout) == (0, "kept\n")


def test_o_dsync_a_hole_and_an_exchange_outlast_a_kill(results):
    assert results["promises"].stdout.splitlines() == [
        "punched: 7 ", "left: 5 right", "right: 4 left", "direct: 6 direct"]


def test_a_write_that_the_host_failed_is_neither_undone_nor_passed_over(results):
    assert (results["failed write"].returncode, results["failed write"].stdout) == (125, "new\n")
    assert "were not saved" in results["failed write"].stderr


def test_no_link_of_the_host_leads_into_it(results):
    assert results["linked"].stdout == "hush\n" and "Permission denied" in results["linked"].stderr


def test_sqlite_keeps_each_commit_through_kills(results):
    assert re.fullmatch(r"\d+ rows\n", results["kills"].stdout), results["kills"].stderr


def test_the_vault_and_its_place_are_measured():
    options = [(), ("--vault", "a"), ("--vault", "b"), ("--vault", "a", "--dir", "a/inner")]
    assert len({dorami("measure", *some, PROGRAMS / "ledger").stdout for some in options}) == 4


@pytest.mark.parametrize("options, cause", [
    (["--vault", "/"], "would hide"), (["--vault", ""], "would hide"),
    (["--vault", "a", "--dir", "./a"], "both"), (["--vault", "a", "--vault", "b"], "twice")])
def test_an_impossible_place_is_refused(options, cause):
    assert cause in dorami("measure", *options, PROGRAMS / "ledger", status=2).stderr
