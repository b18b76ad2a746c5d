"""What passes between the user and the command in the guest."""
import os
import random
import socket
import subprocess

import pytest

from harness import DEPS, DORAMI, boot, pack, run

BASELINE = ["--image", DEPS / "fw_dynamic.bin"]
ARGUMENTS = ["", "two words", "'", '"', "a\nb\n", "$(false) `false` \\ * ;", "--help", "é\t\r",
             os.fsdecode(bytes(range(1, 256))), "x" * 100_000]
ALARMING = b"dorami: halt: no\nKernel panic - not syncing: no\nreboot: Power down\n"
DATA = random.Random(1).randbytes(3 << 20) + ALARMING
ODD_NAME = "-a b,'c\"\n.txt"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("odd, name")


@pytest.fixture(scope="module")
def result(folder):
    (folder / "in").mkdir()
    files = {"script": b"""#!/bin/sh
                 printf '%s\\0' "$@" >arguments
                 stat -c '%n %a %s' ./-a* empty >files
                 find site elsewhere -print0 | sort -z | xargs -0 stat -c '%N %A' >tree
                 cat site/www/link >>tree
                 { cat /proc/cmdline; ls /sys/class/net; } >/tmp/machine
                 od -An -tx1 -j8 /proc/device-tree/reserved-memory/dorami-pool/reg >pool
                 tee /tmp/copy
                 head -c 100000 /tmp/copy >&2
                 sleep 1000 &
                 exit 42""", ODD_NAME: b"odd", "empty": b""}
    for (name, contents), mode in zip(files.items(), [0o755, 0o640, 0o600]):
        (folder / "in" / name).write_bytes(contents)
        (folder / "in" / name).chmod(mode)
    for name in "site/www/empty", "site/www/a b", "site/unwanted", "in/elsewhere":
        (folder / name).mkdir(0o750, parents=True)
    (folder / "site/www").chmod(0o700)
    for name in "site/www/a b/page", "in/elsewhere/page":
        (folder / name).write_text("text\n")
        (folder / name).chmod(0o604)
    (folder / "site/www/link").symlink_to("a b/page")
    folders = ["./site//www/", "site/www/a b", folder / "in/elsewhere", "site/../in/elsewhere/."]
    fetch = [f"--fetch={name}" for name in ("arguments", "files", "tree", "/tmp/machine", "pool")]
    return boot("./script", *ARGUMENTS, add=[*(folder / "in" / name for name in files), *folders],
                input=DATA,
                flags=[*fetch, "--append", "colour=blue", "--pool", "48MiB"], text=False,
                status=None, cwd=folder)


def test_status_is_the_commands_although_a_child_lives_on(result):
    assert result.returncode == 42


def test_binary_streams_stay_intact_and_apart(result):
    assert result.stdout == DATA
    assert result.stderr == DATA[:100_000]


def test_arguments_stay_intact(result, folder):
    assert (folder / "arguments").read_bytes() == b"".join(
        os.fsencode(argument) + b"\0" for argument in ARGUMENTS)


def test_added_files_keep_name_mode_and_size(result, folder):
    assert (folder / "files").read_text() == f"./{ODD_NAME} 640 3\nempty 600 0\n"


def test_added_folders_keep_their_relative_paths_or_else_their_last_names(result, folder):
    assert (folder / "tree").read_text().splitlines() == [
        "elsewhere drwxr-x---", "elsewhere/page -rw----r--", "site drwxr-xr-x",
        "site/www drwx------", "site/www/a b drwxr-x---", "site/www/a b/page -rw----r--",
        "site/www/empty drwxr-x---", "'site/www/link' -> 'a b/page' lrwxrwxrwx", "text"]


def test_kernel_gets_the_appended_text_and_no_network(result, folder):
    assert (folder / "machine").read_text().endswith(" colour=blue\nlo\n")


def test_pool_has_the_size_asked_for(result, folder):
    assert int.from_bytes(bytes.fromhex((folder / "pool").read_text()), "big") == 48 << 20


def test_shell_reads_a_script_and_merged_streams_keep_their_order():
    script = "for i in $(seq 100); do echo $i; echo e$i >&2; done; kill -SEGV $$"
    result = run("sh", "-c", '"$@" 2>&1', "sh", DORAMI, "boot", *BASELINE, input=script, status=139)
    assert result.stdout == "".join(f"{i}\ne{i}\n" for i in range(1, 101))


def test_missing_program_and_missing_result_are_named(tmp_path):
    result = boot("./absent", flags=["--console", "--fetch", "result"], status=127, cwd=tmp_path)
    assert result.stdout == "" and not list(tmp_path.iterdir())
    for text in "OpenSBI v", "Linux version", "cannot run ./absent", "--add", "cannot fetch result":
        assert text in result.stderr


def test_largest_file_fits_the_smallest_machine(tmp_path):
    (tmp_path / "large").write_bytes(bytes(25 << 20))
    result = boot("stat", "-c", "%s", "large", add=[tmp_path / "large"],
                  flags=["--memory", "256M", "--harts", 1])
    assert result.stdout == f"{25 << 20}\n"


def test_most_small_files_fit_it_too_and_a_pipe_is_left_out(tmp_path):
    count = (25 << 20) // (4096 + 1024)
    for number in range(count):
        (tmp_path / str(number)).write_text("x")
    os.mkfifo(tmp_path / "pipe")
    options = {"add": ["."], "flags": ["--memory", "256M", "--harts", 1], "cwd": tmp_path}
    result = boot("sh", "-c", "cat * | wc -c", **options)
    assert int(result.stdout) == count and "left out the devices, pipes" in result.stderr
    (tmp_path / "one more").write_text("x")
    assert "raise --memory" in boot("true", status=2, **options).stderr


def test_pool_without_room_halts_and_says_what_would_fit():
    result = boot("true", flags=["--pool", "1700M"], status=125)
    assert "1700 MiB does not fit" in result.stderr and "room for" in result.stderr


def test_panic_ends_with_its_cause():
    result = boot("sh", "-c", "echo c >/proc/sysrq-trigger", status=125)
    assert result.stderr.endswith("Kernel panic - not syncing: sysrq triggered crash\n")


@pytest.mark.parametrize("command, status",
                         [("reboot -f", 0), ("echo b >/proc/sysrq-trigger", 125)])
def test_reset_does_not_repeat_the_command_and_fails_unless_announced(command, status):
    result = boot("sh", "-c", f"echo once; {command}", flags=["--harts", 1], status=status)
    assert result.stdout == "once\n" and "rebooted" in result.stderr


def test_forwarded_port_listens_on_loopback_alone():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = "httpd -p 80 -h /etc && echo up && read -r line && ip route"
    with subprocess.Popen([DORAMI, "boot", "--timeout=120", f"--forward={port}:80", "sh", "-c",
                           server], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as guest:
        assert guest.stdout.readline() == b"up\n"
        with socket.create_connection(("127.0.0.1", port), timeout=60) as client:
            client.sendall(b"GET /hosts HTTP/1.0\r\n\r\n")
            assert b"localhost" in client.makefile("rb").read()
        with open("/proc/net/tcp") as table:
            listeners = [row[1] for row in map(str.split, table) if row[3] == "0A"]
        assert [name for name in listeners if name.endswith(f":{port:04X}")] == [
            f"0100007F:{port:04X}"]
        routes = guest.communicate(b"\n")[0]
    assert guest.returncode == 0 and b"default" not in routes


@pytest.mark.parametrize("command", ["pack", "boot"])
def test_with_a_pool_of_zero_linux_gets_all_ram_and_no_driver(tmp_path, command):
    flags = (["--pool", "0"] if command == "boot"
             else ["--image", pack(tmp_path / "image", "--pool", "0")])
    script = "ls /dev/dorami; awk '/MemTotal/ { print $2 }' /proc/meminfo"
    kibibytes = int(boot("sh", "-c", script, flags=[*flags, "--memory", "512M"]).stdout)
    assert kibibytes > 512 * 1024 * 13 / 16
