"""SPL, DORAMI, U-Boot, Linux. Collected only by `make test-platforms`, which builds U-Boot."""
import hashlib
import shutil
import subprocess

import pytest

from bare.runner import read_until
from harness import DEPS, QEMU, ROOT, boot, dorami, pack, run

U_BOOT = DEPS / "u-boot"
FIT_ADDRESS = 0x80200000
LINUX_ADDRESS = 0x86000000
DOCUMENTED = ["-E", "-p", "0x1000"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    dorami("keygen", "-o", folder / "device.key")
    pack(folder / "dorami.bin", "--device-key", folder / "device.key")
    shutil.copy(U_BOOT / "u-boot-nodtb.bin", folder)
    shutil.copy(ROOT / "examples/boot-chain/dorami.its", folder)
    (folder / "blank.bin").write_bytes(bytes(4096))
    return folder


def make_payload(folder, flags):
    """What SPL and U-Boot find in RAM: the FIT, and Linux further up."""
    run(U_BOOT / "mkimage", *flags, "-f", "dorami.its", "dorami.itb", cwd=folder)
    with (folder / "dorami.itb").open("r+b") as file:
        file.seek(LINUX_ADDRESS - FIT_ADDRESS)
        file.write((DEPS / "Image").read_bytes())
    return folder / "dorami.itb"


@pytest.mark.parametrize("harts", [1, 4])
def test_spl_starts_dorami_then_u_boot_then_linux(folder, harts):
    result = boot("sh", "-c", "nproc && dorami run /bin/busybox echo hello",
                  flags=["--image", U_BOOT / "u-boot-spl.bin", "--harts", harts,
                         "--kernel", make_payload(folder, DOCUMENTED)])
    assert result.stdout == f"{harts}\nhello\n"
    stages = ["U-Boot SPL 20", "dorami: compartment 0 (firmware)", "U-Boot 20", "Linux version"]
    places = [result.stderr.index(stage) for stage in stages]
    assert places == sorted(places)


@pytest.mark.parametrize("flags, leaks", [([], True), (DOCUMENTED, False)],
                         ids=["data inside the FIT", "as documented"])
def test_whether_the_device_key_is_anywhere_in_ram_once_u_boot_runs(folder, tmp_path, flags, leaks):
    memory = tmp_path / "ram"
    command = [QEMU, "-nodefaults", "-display", "none", "-serial", "stdio",
               "-cpu", "rv64,smepmp=on",
               "-object", f"memory-backend-file,id=ram,size=256M,share=on,mem-path={memory}",
               "-machine", "virt,memory-backend=ram", "-bios", U_BOOT / "u-boot-spl.bin",
               "-kernel", make_payload(folder, flags)]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as qemu:
        console, in_time = read_until(qemu.stdout, rb"U-Boot 20")
        qemu.kill()
    assert in_time and b"U-Boot 20" in console
    seed = (folder / "dorami.bin").read_bytes()[32:64]
    key, ram = seed + hashlib.sha3_512(seed).digest(), memory.read_bytes()
    assert any(key[at:at + 8] in ram for at in range(0, len(key), 8)) == leaks
