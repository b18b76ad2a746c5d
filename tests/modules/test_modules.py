"""Modules: compartments beside the firmware's, each with its own memory and devices."""
import json
import re
import struct
import time
from calendar import timegm

import pytest

from bare.runner import SPARE_RAM, run_payload
from harness import (BUILD, FIRMWARE, ROOT, boot, boot_each, compile_guest, dorami, pack,
                     unchecked)

MODULE = BUILD / "tests/modules/module.elf"
FIRST = 0x08000100
MODULES = range(8)
COUNT, WHERE, LOAD, STORE, JUMP, SUM = range(6)
FAILED = -1
FETCH_FAULT, LOAD_FAULT, STORE_FAULT = 1, 5, 7
RTC, UART = 0x101000, 0x10000000


def module_flags(count):
    """The first module has the RTC."""
    flags = [word for i in range(count) for word in ("--module", MODULE, "--serves", FIRST + i)]
    return flags[:4] + ["--grant", f"{RTC}:4K"] + flags[4:]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("modules") / "eight.bin", *module_flags(8))


@pytest.fixture(scope="module")
def areas(image):
    """The start of each area of the window, by owner and use."""
    layout = json.loads(dorami("inspect", "--json", image).stdout)["memory_map"]
    return {(area["owner"], area["use"]): int(area["start"], 16) for area in layout}


def make_calls(image, calls):
    """Gives each call's error and value, and the cause of each module's crash."""
    words = [word for call in calls for word in (*call, 0, 0, 0, 0, 0, 0)[:8]]
    results = run_payload("modules/calls", image=image,
                          input=struct.pack(f"<{len(words) + 1}Q", len(calls), *words))
    crashes = re.findall(r"module (\d+) crashed and is switched off: cause (\d+)", results.console)
    return results.all("call"), {int(module) - 1: int(cause) for module, cause in crashes}


@pytest.fixture(scope="module")
def counters(image):
    return [value for _, value in make_calls(image, [(FIRST + i, WHERE) for i in MODULES])[0]]


def test_each_module_has_its_own_state_and_gets_six_arguments(image):
    calls = [(FIRST + i, COUNT) for i in (0, 7, 0, 3)] + [(FIRST + 2, SUM, 1, 10, 100, 0, 0, 1000)]
    results, crashes = make_calls(image, calls + [(0x10, 3, FIRST + 7), (0x10, 3, FIRST + 8)])
    counts = [(0, FIRST + i << 32 | count) for i, count in ((0, 1), (7, 1), (0, 2), (3, 1))]
    assert results == counts + [(0, 6321), (0, 1), (0, 0)]
    assert not crashes


def test_an_image_holds_fifteen_modules(tmp_path):
    results, _ = make_calls(pack(tmp_path / "full.bin", *module_flags(15)),
                            [(FIRST + i, COUNT) for i in range(15)])
    assert results == [(0, FIRST + i << 32 | 1) for i in range(15)]


def test_without_confinement_a_module_reads_another(tmp_path, counters):
    unprotected = pack(tmp_path / "open.bin", "--unprotected", *module_flags(8))
    results, crashes = make_calls(unprotected, [(FIRST + 1, COUNT), (FIRST, LOAD, counters[1])])
    assert results[1] == (0, 1) and not crashes


@pytest.mark.parametrize("distance", range(1, 8))
def test_no_module_reaches_any_other(image, counters, distance):
    function, cause = [(LOAD, LOAD_FAULT), (STORE, STORE_FAULT)][distance % 2]
    own = [(FIRST + i, function, counters[i]) for i in MODULES]
    others = [(FIRST + i, function, counters[(i + distance) % 8]) for i in MODULES]
    results, crashes = make_calls(image, own + others + [(FIRST + i, COUNT) for i in MODULES])
    assert results == [(0, 0)] * 8 + [(FAILED, 0)] * 16
    assert crashes == dict.fromkeys(MODULES, cause)


def test_no_module_reaches_firmware_monitor_host_or_foreign_devices(image, areas):
    attempts = [(LOAD, UART, LOAD_FAULT), (LOAD, RTC, LOAD_FAULT), (LOAD, SPARE_RAM, LOAD_FAULT),
                (STORE, areas["firmware", "data"], STORE_FAULT),
                (LOAD, areas["monitor", "data"], LOAD_FAULT),
                (JUMP, areas["firmware", "stubs, code"], FETCH_FAULT),
                (JUMP, areas["module 1", "stubs, code"], FETCH_FAULT),
                (JUMP, areas["module 8", "stubs, code"] - 0x1000, FETCH_FAULT)]
    calls = [(FIRST + i, function, address) for i, (function, address, _) in enumerate(attempts)]
    results, crashes = make_calls(image, [(FIRST, LOAD, RTC)] + calls + [(0x504D55, 0)])
    assert [error for error, _ in results] == [0] + [FAILED] * 8 + [0]
    assert crashes == {i: cause for i, (_, _, cause) in enumerate(attempts)}


def test_linux_goes_on_beside_eight_modules_when_one_fails(image, counters, tmp_path):
    call = compile_guest(tmp_path / "call", ROOT / "tests/modules/call.c", f"-I{ROOT}/include")
    everyone = "; ".join(f"./call {FIRST + i} {COUNT}" for i in MODULES)
    results = boot_each({
        "before": everyone,
        "racing": f"for i in 1 2; do taskset $i ./call {FIRST} {COUNT} 0 500 & done; wait",
        "fault": f"./call {FIRST + 3} {LOAD} {counters[4]}",
        "after": everyone,
        "enclave": "dorami run /bin/busybox echo alive",
        "standard": "./call 0x53525354 0",
        "device": "cat /proc/device-tree/soc/rtc@101000/status",
    }, add=[call], flags=["--image", image])
    assert results["before"].stdout.splitlines() == [f"0 {FIRST + i << 32 | 1:#x}" for i in MODULES]
    assert results["fault"].stdout == "-1 0\n"
    assert results["after"].stdout.splitlines() == [
        "-1 0" if i == 3 else f"0 {FIRST + i << 32 | (2 if i else 1002):#x}" for i in MODULES]
    assert results["enclave"].stdout == "alive\n"
    assert "Invalid argument" in results["standard"].stderr
    assert results["device"].stdout == "disabled\0"


def test_the_rtc_example_drives_the_clock():
    folder = BUILD / "examples/rtc"
    started = time.time()
    flags = ["--image", folder / "dorami.bin"]
    output = boot("./clock", add=[folder / "clock"], flags=flags).stdout
    now, later = (timegm(time.strptime(text, "%Y-%m-%d %H:%M:%S"))
                  for text in re.findall(r": +(.*) UTC", output))
    assert started - 2 <= now <= time.time()
    assert 86400 - 5 <= later - now <= 86400 + 60
    assert "refused by the module" in output


@pytest.mark.parametrize("flags, cause", [
    (["--module", MODULE], "serves nothing"),
    (["--serves", FIRST], "belongs after a --module"),
    (["--module", MODULE, "--serves", 0x10], "cannot serve the extension 16"),
    (["--module", MODULE, "--serves", "0x08424B45"], "cannot serve"),
    (module_flags(1) + ["--module", MODULE, "--serves", FIRST], "already serves"),
    (module_flags(16), "holds 15 modules"),
    (module_flags(2) + ["--grant", "0x101000:4K"], "0x101000:0x1000 overlaps another module's"),
    (module_flags(1) + ["--grant", "0x10000000:4K"], "overlaps the firmware's grant"),
    (["--grant", "0x10000000:4K", *module_flags(1), "--grant", "0x2000000:4K"], "overlaps a timer"),
])
def test_pack_refuses_a_bad_module_by_name(tmp_path, flags, cause):
    result = dorami("pack", "--firmware", FIRMWARE, "-o", tmp_path / "x", *flags, status=2)
    assert cause in result.stderr
    assert not (tmp_path / "x").exists()


def test_the_loader_scans_each_module(image, areas, tmp_path):
    planted = unchecked(image.read_bytes())
    offset = areas["module 5", "data"] - 0x80000000 - 8
    planted[offset:offset + 4] = struct.pack("<I", 0x32001073)  # csrw mcountinhibit, zero
    (tmp_path / "planted.bin").write_bytes(planted)
    console = run_payload("modules/calls", image=tmp_path / "planted.bin", halts=True).console
    assert f"compartment 5 (module) is refused: 0x32001073 at offset {offset:#x}" in console
    assert "OpenSBI" not in console
