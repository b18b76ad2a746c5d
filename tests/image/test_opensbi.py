"""Whole firmwares under Linux. `make test-firmware ELF="..."` tries the user's own instead."""
import os
import re
from pathlib import Path

import pytest

from harness import AWAIT_STOP, FIRMWARE, FW_JUMPS, boot_each, dorami, pack
from small_firmware import boot_firmware, drop_section_headers

GIVEN = os.environ.get("FIRMWARE_FILES", "").split()
MACHINES = {"virt": [], "aia-max": ["--machine", "virt,aia=aplic-imsic", "--cpu", "max"]}
ONLY_DEBIANS = pytest.mark.skipif(bool(GIVEN), reason="it is about Debian's OpenSBI")

SCRIPTS = {
    "harts": "nproc",
    "enclaves": "for cpu in 0 1; do taskset -c $cpu dorami run /bin/busybox echo $cpu; done",
    "hotplug": f"""for cpu in 1 0 1; do
                      for state in 0 1; do
                          {AWAIT_STOP}
                          echo $state >/sys/devices/system/cpu/cpu$cpu/online || exit
                      done
                      taskset -c $cpu dorami run /bin/busybox echo $cpu
                  done""",
}


@pytest.mark.parametrize("machine", MACHINES if GIVEN else ["virt"])
@pytest.mark.parametrize("firmware", GIVEN or [FW_JUMPS["1.5.1"]], ids=str)
def test_it_boots_two_harts_runs_enclaves_and_survives_hotplug(tmp_path, firmware, machine):
    image = pack(tmp_path / "image", firmware=Path(firmware))
    results = boot_each(SCRIPTS, flags=["--image", image, *MACHINES[machine]])
    assert {name: result.stdout.split() for name, result in results.items()} == {
        "harts": ["2"], "enclaves": ["0", "1"], "hotplug": ["1", "0", "1"]}


@ONLY_DEBIANS
@pytest.mark.parametrize("version", FW_JUMPS)
def test_fw_jump_follows_the_stage_before_and_pack_says_so(tmp_path, version):
    firmware = tmp_path / "fw_jump.elf"
    firmware.write_bytes(FW_JUMPS[version].read_bytes())
    assert "fw_jump" in dorami("pack", "--firmware", firmware, "-o", tmp_path / "x").stderr
    assert re.search("Next Address +: 0x0+80200000", boot_firmware(firmware, harts=4).console)


@ONLY_DEBIANS
def test_opensbi_makes_the_same_image_without_its_section_headers(tmp_path):
    stripped = drop_section_headers(FIRMWARE, tmp_path / "stripped.elf")
    assert (pack(tmp_path / "stripped.bin", firmware=stripped).read_bytes()
            == pack(tmp_path / "whole.bin").read_bytes())
