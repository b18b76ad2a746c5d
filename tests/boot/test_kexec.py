"""A kernel that takes over by kexec finds the enclaves of the one before."""
import shutil
import struct
from pathlib import Path

from harness import BUILD, DEPS, ROOT, boot, compile_guest, run

INITRAMFS_ADDRESS = 0x88000000

# The next kernel gets this one's tree, with other bounds for the initramfs.
SCRIPT = """
    mkfifo input output held
    sleep inf | ./usual hold >held &
    read -r _ <held
    dorami run /bin/busybox cat <input >output &
    exec 3>input 4<output
    echo alive >&3 && read -r _ <&4
    hex() { xxd -p -c0 "$1"; }
    chosen=/proc/device-tree/chosen
    hex /sys/firmware/fdt |
        sed "s/$(hex $chosen/linux,initrd-start)/$1/; s/$(hex $chosen/linux,initrd-end)/$2/" |
        xxd -r -p >tree
    ./kexec Image tree initramfs"""


def test_enclaves_are_made_after_a_kexec_with_one_of_each_kind_alive(tmp_path):
    usual = Path(shutil.copy(BUILD / "tests/keystone/usual", tmp_path))
    (tmp_path / "unpacked").touch()
    last = run("cpio", "--quiet", "--create", "--format=newc", input=b"usual\nunpacked",
               text=False, cwd=tmp_path).stdout
    initramfs = tmp_path / "initramfs"
    initramfs.write_bytes((BUILD / "guest/initramfs.cpio").read_bytes() + last)
    bounds = (struct.pack(">Q", INITRAMFS_ADDRESS + size).hex()
              for size in (0, initramfs.stat().st_size))
    kexec = compile_guest(tmp_path / "kexec", ROOT / "tests/boot/kexec.c")
    result = boot("sh", "-c", SCRIPT, "sh", *bounds, add=[kexec, DEPS / "Image", initramfs, usual],
                  flags=["--keystone", "--after-reboot",
                         "dorami run /bin/busybox echo again; /usual draw"], status=None)
    assert result.stdout.startswith("again\n100011 "), result.stderr
