"""`dorami inspect --dtb` on the trees of Debian's kernel, and tables of devices that users add."""
import json

import pytest

from bare.runner import run_payload
from device_tree import edited_tree, with_nodes
from harness import DEPS, FIRMWARE, IMAGE, QEMU_11, boot, dorami, pack

TREES = {path.stem: path for path in sorted((DEPS / "linux/usr/lib").rglob("*.dtb"))}


def inspect(tree, image=IMAGE):
    result = dorami("inspect", "--json", "--dtb", tree, image, status=None)
    return json.loads(result.stdout)["board"], result


@pytest.mark.parametrize("name", TREES)
def test_each_shows_its_console_timer_and_grants_or_says_what_is_missing(name):
    board, result = inspect(TREES[name])
    assert board["console"]["compatible"] and board["default_grants"]
    assert "is unknown" not in result.stderr
    assert bool(board["timers"]) != ("no machine timer" in result.stderr)
    assert result.returncode == (2 if "the loader would halt" in result.stderr else 0)


def test_what_is_said_of_some_boards():
    board, result = inspect(TREES["th1520-lichee-pi-4a"])
    assert board["console"] == {"node": "serial@ffe7014000", "compatible": "snps,dw-apb-uart"}
    assert {grant["start"] for grant in board["default_grants"]} == {
        "0xffe7014000", "0xffd8000000", "0xffdc000000"}
    assert "describes no RAM" in inspect(TREES["sun20i-d1-nezha"])[1].stderr
    assert "more than 32 harts" in inspect(TREES["sg2042-milkv-pioneer"])[1].stderr
    assert "no hart with an MMU" in inspect(TREES["k210_generic"])[1].stderr


@pytest.fixture
def foreign_tree(tmp_path):
    """OpenSBI and Linux know the UART by a name that DORAMI does not."""
    return edited_tree(tmp_path, ('"ns16550a"', '"intel,xscale-uart"'),
                       ('"sifive,clint0[^;]*"', '"acme,timer"'))[1]


def test_an_unknown_console_and_timer_are_warned_of_until_described(foreign_tree, tmp_path):
    warnings = inspect(foreign_tree)[1].stderr
    assert "the console, intel,xscale-uart, is unknown" in warnings
    assert "acme,timer interrupts machine mode but is unknown" in warnings
    table = tmp_path / "board.txt"
    table.write_bytes('\ufeff# ours\r\n"intel,xscale-uart"\u00a0UART 1 0 5 5 1\r\n\r\n'
                      'acme,timer\tclint # as SiFive\'s'.encode())
    image = pack(tmp_path / "image", "--devices", table)
    board, result = inspect(foreign_tree, image)
    assert "unknown" not in result.stderr and board["timers"][0]["compatible"] == "acme,timer"
    assert dorami("measure", image).stdout != dorami("measure", IMAGE).stdout
    halted = boot("true", status=125, flags=["--image", image, "--dtb", foreign_tree, "--harts", 1,
                                             "--memory", "256M", "--cpu", "rv64"])
    assert "lacks Smepmp" in halted.stderr


@pytest.mark.parametrize("text, words", [
    ("acme,timer", "line 1: the name must be followed by a role"),
    ("\nacme,timer clock", "line 2: the name must be followed by a role"),
    ("acme,timer;clint", "byte 0x3b cannot be part of a name"),
    ("acme,timer clint 4", "too many words"), ("acme,serial uart 4 0 4", "a uart takes WIDTH"),
    ("acme,serial uart 2 0 4 9 0", "a uart takes WIDTH"),
    ("acme,serial uart 4 0 4 32 0", "is not a number from 0 to 31"),
    ("a\0b shared", "is not plain text"), ("acme,a passive\n" * 84, "holds 84 rows")])
def test_a_bad_table_is_refused_by_line(tmp_path, text, words):
    (tmp_path / "table").write_text(text)
    assert words in dorami("pack", "--firmware", FIRMWARE, "--devices", tmp_path / "table",
                           "-o", tmp_path / "image", status=2).stderr


def test_devices_between_two_timers_are_warned_of(tmp_path):
    far = with_nodes('a@13000000 { compatible = "andestech,plicsw"; reg = <0 0x13000000 0 4>; };')
    warnings = inspect(edited_tree(tmp_path, far)[1])[1].stderr
    for name in "plic@c000000", "serial@10000000":
        assert f"{name} lies among machine mode's devices, in 0x2000000-0x13001000" in warnings
    assert "rtc@" not in warnings and "lies among" not in inspect(tmp_path / "plain.dtb")[1].stderr


def test_the_least_number_of_pmp_entries_is_what_the_loader_needs(tmp_path):
    grants = [f"--grant={0x40000000 + n * 0x10000}:12K" for n in range(3)] + ["--grant=0x100000:4K"]
    result = dorami("pack", "--json", "--firmware", FIRMWARE, *grants, "-o", tmp_path / "image")
    tree = edited_tree(tmp_path)[1]
    assert json.loads(result.stdout)["least_pmp_entries"] == 14
    assert inspect(tree, tmp_path / "image")[0]["least_pmp_entries"] == 14
    assert inspect(tree)[0]["least_pmp_entries"] == 12
    for count, is_refused in (13, True), (14, False):
        console = run_payload("modules/calls", image=tmp_path / "image", halts=True, qemu=QEMU_11,
                              cpu=f"rv64,smepmp=on,num-pmp-regions={count}").console
        # With these grants the firmware crashes, once the loader has let it start.
        assert ("PMP entries" in console, "crashed" in console) == (is_refused, not is_refused)
