"""`dorami scan`, `pack` and `inspect`, and the loader's own checks of an image."""
import gzip
import hashlib
import json
import struct

import pytest

from bare.runner import run_payload
from harness import BUILD, FIRMWARE, FIRMWARES, IMAGE, dorami, pack, unchecked
from small_firmware import build_firmware

VERSION, POOL_SIZE, CONFIG, FIRMWARE_GRANTS = 16, 24, 320, 352
PMP_WRITE = struct.pack("<I", 0x3A051073)
NEEDED = ["--grant", "0x10000000:4K", "--grant", "0x2000000:64K", "--grant", "0x100000:4K",
          "--grant", "0xc000000:6M"]


def inspect(image, *flags):
    return json.loads(dorami("inspect", "--json", *flags, image).stdout)


def patched(offset, content):
    image = unchecked(IMAGE.read_bytes())
    image[offset:offset + len(content)] = content
    return bytes(image)


def test_scan_lists_address_instruction_and_reason_at_any_even_offset(tmp_path):
    (tmp_path / "raw").write_bytes(b"\x01\x00" + PMP_WRITE + b"\x01\x00" + b"\x73\x00\x20\x30")
    findings = json.loads(dorami("scan", "--json", tmp_path / "raw", status=1).stdout)["findings"]
    assert [(f["address"], f["instruction"]) for f in findings] == [("0x2", "csrw pmpcfg0, a0"),
                                                                    ("0x8", "mret")]
    line = dorami("scan", tmp_path / "raw", status=1).stdout.splitlines()[0]
    assert line.split()[:4] == ["0x00000002", "3a051073", "csrw", "pmpcfg0,"]
    assert line.endswith("writes a PMP register")


def test_scan_reads_the_code_of_an_elf_file_and_not_its_data(tmp_path):
    clean = build_firmware(tmp_path, "csrr a0, mhartid; .data; .word 0x3a051073", name="clean")
    assert "clean" in dorami("scan", clean).stdout
    counters = build_firmware(tmp_path, "csrw mcountinhibit, a0")
    dorami("scan", counters)
    dorami("scan", "--module", counters, status=1)


def test_scan_finds_a_write_planted_in_an_image(tmp_path):
    (tmp_path / "planted").write_bytes(patched(0x41002, PMP_WRITE))
    assert "0x00041002  3a051073" in dorami("scan", tmp_path / "planted", status=1).stdout


WRONG_FILES = {
    "is empty": lambda: b"",
    "cut short": lambda: FIRMWARE.read_bytes()[:70000],
    "gzip-compressed": lambda: gzip.compress(FIRMWARE.read_bytes()),
    "another architecture": lambda: FIRMWARE.read_bytes().replace(b"\xf3\x00", b"\xb7\x00", 1),
}
WRONG_IMAGES = {
    "cut short": lambda: IMAGE.read_bytes()[:200000],
    "a newer release": lambda: patched(VERSION, b"\2"),
    "after the loader, is not zero": lambda: patched(0x1FFFF, b"\1"),
}


@pytest.mark.parametrize("cause", WRONG_FILES)
def test_wrong_firmware_is_refused_by_name_and_the_old_image_stays(tmp_path, cause):
    wrong, image = tmp_path / "wrong", tmp_path / "image"
    wrong.write_bytes(WRONG_FILES[cause]())
    image.write_text("earlier")
    assert cause in dorami("scan", wrong, status=2).stderr
    assert cause in dorami("pack", "--firmware", wrong, "-o", image, status=2).stderr
    assert image.read_text() == "earlier"


@pytest.mark.parametrize("cause", WRONG_IMAGES)
@pytest.mark.parametrize("command", ["scan", "inspect"])
def test_a_wrong_image_is_refused_by_name(tmp_path, command, cause):
    (tmp_path / "wrong").write_bytes(WRONG_IMAGES[cause]())
    assert cause in dorami(command, tmp_path / "wrong", status=2).stderr


@pytest.mark.parametrize("flags, cause", [
    (["--firmware", FIRMWARE.with_suffix(".bin")], "a raw .bin"),
    (["--firmware", IMAGE], "is a packed image"),
    (["--firmware", BUILD], "a folder"),
    (["--monitor", BUILD / "shim.bin"], "is not a monitor"),
    (["--pool", "3M"], "multiple of 2 MiB"),
    (["--grant", "0x10000000"], "has no size"),
    (["--grant", "0x10000800:4K"], "0x10000800:4K is impossible"),
    (["--grant", "0x80100000:4K"], "0x80100000:0x1000 overlaps the monitor"),
    (["--grant", "0x90000000:4K"], "0x90000000:0x1000 overlaps RAM"),
    (["--grant", "0x1000:8K", "--grant", "0x2000:4K"], "0x2000:0x1000 overlaps another grant"),
    ([w for i in range(5) for w in ("--grant", f"{i << 16}:12K")], "more than 9 PMP entries"),
    (["--dtb", FIRMWARE], "not a whole, compiled device tree"),
])
def test_pack_refuses_an_impossible_request_by_name(tmp_path, flags, cause):
    result = dorami("pack", "--firmware", FIRMWARE, "-o", tmp_path / "x", *flags, status=2)
    assert cause in result.stderr


def test_pack_does_not_overwrite_its_input(tmp_path):
    copy = tmp_path / "firmware.elf"
    copy.write_bytes(FIRMWARE.read_bytes())
    assert "also an input" in dorami("pack", "--firmware", copy, "-o", copy, status=2).stderr
    assert copy.read_bytes() == FIRMWARE.read_bytes()


def test_an_image_with_a_device_key_is_private(tmp_path):
    public_key = dorami("keygen", tmp_path / "device.key").stdout
    image = pack(tmp_path / "image", "--device-key", tmp_path / "device.key")
    assert image.stat().st_mode & 0o077 == 0
    assert inspect(image)["device_public_key"] in public_key
    assert not inspect(image)["development_key"] and inspect(IMAGE)["development_key"]


def test_the_measurement_covers_monitor_and_configuration_but_not_firmware(tmp_path):
    def measurement(*flags, **firmware):
        return inspect(pack(tmp_path / "image", *flags, **firmware))["monitor_measurement"]

    image = IMAGE.read_bytes()
    code_end, = struct.unpack_from("<I", image, CONFIG)
    expected = hashlib.sha3_512(image[:16] + image[CONFIG:CONFIG + 2576] + image[4096:code_end])
    assert measurement() == expected.hexdigest()
    assert measurement("--pool", "64M", firmware=FIRMWARES["1.5.1"]) == expected.hexdigest()
    others = [["--unprotected"], ["--forward-all"], ["--security-version", "1"], NEEDED]
    assert len({expected.hexdigest(), *(measurement(*flags) for flags in others)}) == 5


def test_inspect_shows_the_grants_that_the_loader_makes(tmp_path):
    for image in IMAGE, pack(tmp_path / "image", *NEEDED, "--grant", "0x101000:4K"):
        firmware = inspect(image)["compartments"][0]
        grants = [(int(grant["start"], 16), int(grant["end"], 16)) for grant in firmware["grants"]]
        entries = [(int(entry["start"], 16), int(entry["end"], 16)) for entry in firmware["view"]]
        console = run_payload("modules/calls", image=image).console
        assert console.count("dorami:   device") == len(grants) >= 4
        assert all(f"device {start:#x}-{end:#x}" in console for start, end in grants)
        assert set(grants) < set(entries)
    assert "monitor measurement: " in dorami("inspect", IMAGE).stdout


@pytest.mark.parametrize("offset, content, cause", [
    (VERSION, b"\2", "the image is refused: its format version is not 1"),
    (FIRMWARE_GRANTS, struct.pack("<QQ", 0x80180000, 4096), "overlaps the monitor"),
    (FIRMWARE_GRANTS, struct.pack("<QQ", 0x88000000, 4096), "overlaps RAM"),
    (FIRMWARE_GRANTS, struct.pack("<QQ", 2**64 - 4096, 8192), "not a range of whole pages"),
    (POOL_SIZE, struct.pack("<Q", 1 << 30), "the pool of 1024 MiB does not fit; the RAM has room"),
])
def test_the_loader_does_not_trust_pack(tmp_path, offset, content, cause):
    (tmp_path / "image").write_bytes(patched(offset, content))
    console = run_payload("modules/calls", image=tmp_path / "image", halts=True).console
    assert cause in console and "OpenSBI" not in console
