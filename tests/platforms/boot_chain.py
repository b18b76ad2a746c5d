"""SPL, DORAMI, U-Boot, Linux. Collected only by `make test-platforms`, which builds U-Boot."""
import pytest

from harness import DEPS, IMAGE, boot, run

U_BOOT = DEPS / "u-boot"
FIT_ADDRESS = 0x80200000
LINUX_ADDRESS = 0x86000000

# As U-Boot's own build lays it out. With the data inside, all of it must fit in SPL's 1 MiB heap.
FIT = """/dts-v1/;
/ {
    description = "DORAMI in the place of OpenSBI";
    #address-cells = <2>;
    images {
        uboot {
            data = /incbin/("u-boot-nodtb.bin");
            type = "standalone"; os = "U-Boot"; arch = "riscv"; compression = "none";
            load = <0 0x81200000>;
        };
        dorami {
            data = /incbin/("dorami.bin");
            type = "firmware"; os = "opensbi"; arch = "riscv"; compression = "none";
            load = <0 0x80100000>;
            entry = <0 0x80100000>;
        };
    };
    configurations {
        default = "qemu";
        qemu { description = "qemu"; firmware = "dorami"; loadables = "uboot"; };
    };
};
"""


@pytest.fixture(scope="module")
def payload(tmp_path_factory):
    """What SPL and U-Boot find in RAM: the FIT, and Linux further up."""
    path = tmp_path_factory.mktemp("chain") / "payload"
    run("dtc", "-i", U_BOOT, "-i", IMAGE.parent, "-O", "dtb", "-o", path, input=FIT)
    with path.open("r+b") as file:
        file.seek(LINUX_ADDRESS - FIT_ADDRESS)
        file.write((DEPS / "Image").read_bytes())
    return path


@pytest.mark.parametrize("harts", [1, 4])
def test_spl_starts_dorami_then_u_boot_then_linux(payload, harts):
    result = boot("sh", "-c", "nproc && dorami run /bin/busybox echo hello",
                  flags=["--image", U_BOOT / "u-boot-spl.bin", "--kernel", payload,
                         "--harts", harts])
    assert result.stdout == f"{harts}\nhello\n"
    stages = ["U-Boot SPL 20", "dorami: compartment 0 (firmware)", "U-Boot 20", "Linux version"]
    places = [result.stderr.index(stage) for stage in stages]
    assert places == sorted(places)
