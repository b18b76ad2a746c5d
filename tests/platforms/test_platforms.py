"""One image boots Linux and runs an enclave on every platform."""
import os
import re
from dataclasses import dataclass

import pytest

from device_tree import dump_tree, set_properties
from harness import AWAIT_STOP, BUILD, DEPS, IMAGE, boot, boot_each, pack

VECTOR = BUILD / "tests/platforms/vector"
VECTOR_ROUNDS = 3_000_000
KVM = DEPS / "linux/modules/kernel/arch/riscv/kvm/kvm.ko.xz"
RV64GC = "rv64,smepmp=on,h=off,sstc=off,zba=off,zbb=off,zbc=off,zbs=off,zfa=off,zawrs=off"

SCRIPTS = {
    "enclaves": """for cpu in $(seq 0 $(($(nproc) - 1))); do
                       taskset -c $cpu dorami run /bin/busybox echo hello
                   done""",
    "harts": "awk '$1 == \"hart\" && $2 == \":\" { print $3 }' /proc/cpuinfo | sort -n",
    "isa": "awk '$1 == \"isa\" { print $3; exit }' /proc/cpuinfo",
    "memory": "awk '$1 == \"MemTotal:\" { print $2 }' /proc/meminfo",
    "evidence": "cat /proc/interrupts; ls /sys/devices/system/node /proc/device-tree/soc",
    "hotplug": f"""for state in 0 1; do
                      {AWAIT_STOP}
                      echo $state >/sys/devices/system/cpu/cpu1/online || exit
                  done
                  taskset -c 1 dorami run /bin/busybox echo again""",
}
KVM_SCRIPT = "unxz kvm.ko.xz && insmod kvm.ko && test -c /dev/kvm && dorami run /bin/busybox true"
# All four share one hart, so each is preempted by the others with its registers in use.
VECTOR_SCRIPT = """for step in 1 2; do taskset -c 0 ./vector $step >$step.out & done
                   for step in 3 4; do taskset -c 0 dorami run ./vector $step >$step.out & done
                   wait; cat 1.out 2.out 3.out 4.out"""


@dataclass
class Platform:
    flags: str = ""
    harts: tuple = (0, 1)
    mebibytes: int = 2048
    evidence: str = ""
    vectors: bool = False
    kvm: bool = True
    lacks: tuple = ()


ALWAYS = {
    "aia-max": Platform("--machine virt,aia=aplic-imsic --cpu max", evidence="APLIC-MSI",
                        vectors=True),
    "rv64gc-256M": Platform(f"--cpu {RV64GC} --memory 256M", mebibytes=256, kvm=False,
                            lacks=("zbb", "sstc")),
}
ON_REQUEST = {
    "aclint": Platform("--machine virt,aclint=on", evidence="mswi@"),
    "aclint-no-sstc": Platform("--machine virt,aclint=on --cpu rv64,smepmp=on,sstc=off",
                               evidence="mtimer@", lacks=("sstc",)),
    "aplic": Platform("--machine virt,aia=aplic", evidence="APLIC"),
    "aia": Platform("--machine virt,aia=aplic-imsic,aia-guests=2", evidence="APLIC-MSI"),
    "aia-aclint-no-sstc": Platform(
        "--machine virt,aia=aplic-imsic,aclint=on --cpu rv64,smepmp=on,sstc=off",
        evidence="APLIC-MSI", lacks=("sstc",)),
    "two-sockets": Platform("--sockets 2 --harts 4 --cpu rv64,smepmp=on,sstc=off", (0, 1, 2, 3),
                            evidence="node1"),
    "two-sockets-aclint": Platform("--sockets 2 --harts 4 --machine virt,aclint=on", (0, 1, 2, 3),
                                   evidence="node1"),
    "two-sockets-aia": Platform("--sockets 2 --harts 4 --machine virt,aia=aplic-imsic",
                                (0, 1, 2, 3), evidence="node1"),
    "max": Platform("--cpu max", vectors=True),
    "rva23s64": Platform("--cpu rva23s64,pmp=on,smepmp=on", vectors=True),
    "long-vectors": Platform("--cpu rv64,smepmp=on,v=on,vlen=1024", vectors=True),
    "qemu-11": Platform("--qemu 11"),
    "qemu-11-aia-max": Platform("--qemu 11 --machine virt,aia=aplic-imsic --cpu max",
                                evidence="APLIC-MSI", vectors=True),
    "4K-granules": Platform("--cpu rv64,smepmp=on,pmp-granularity=4096"),
    **{f"{count}-entries": Platform(f"--cpu rv64,smepmp=on,num-pmp-regions={count}")
       for count in (12, 15, 64)},
    "16G": Platform("--memory 16G", mebibytes=16384),
    "32-harts": Platform("--harts 32", tuple(range(32))),
}
EVERY = bool(os.environ.get("EVERY_PLATFORM"))
PLATFORMS = ALWAYS | ON_REQUEST if EVERY else ALWAYS


def check(platform, *flags):
    scripts = dict(SCRIPTS)
    if len(platform.harts) == 1:
        del scripts["hotplug"]
    if platform.kvm:
        scripts["kvm"] = KVM_SCRIPT
    if platform.vectors:
        scripts["vectors"] = VECTOR_SCRIPT
    results = boot_each(scripts, add=[VECTOR, KVM], flags=[*platform.flags.split(), *flags],
                        timeout=600)
    assert {name: result for name, result in results.items() if result.returncode} == {}
    seen = {name: result.stdout for name, result in results.items()}

    assert tuple(map(int, seen["harts"].split())) == platform.harts
    assert seen["enclaves"] == "hello\n" * len(platform.harts)
    assert len(platform.harts) == 1 or seen["hotplug"] == "again\n"
    assert platform.evidence in seen["evidence"]
    assert not set(platform.lacks) & set(seen["isa"].strip().split("_"))
    assert platform.mebibytes / 3 < int(seen["memory"]) / 1024 < platform.mebibytes
    if platform.vectors:
        assert seen["vectors"] == "".join(f"{step * VECTOR_ROUNDS} {step * VECTOR_ROUNDS + 1}\n"
                                          for step in range(1, 5))


@pytest.mark.parametrize("name", PLATFORMS)
def test_linux_and_enclaves_run(name):
    check(PLATFORMS[name])


@pytest.mark.parametrize("harts", [(0, 2, 5), (1, 4)] if EVERY else [(0, 2, 5)], ids=str)
def test_hart_ids_may_be_sparse(tmp_path, harts):
    tree = dump_tree(tmp_path / "sparse.dtb", 6)
    for absent in set(range(6)) - set(harts):
        set_properties(tree, f"/cpus/cpu@{absent}", {"status": "disabled"})
    check(Platform("--harts 6", harts), "--dtb", tree)


def test_sifive_u_runs_unprotected(tmp_path):
    image = pack(tmp_path / "unprotected.bin", "--unprotected")
    check(Platform("--machine sifive_u", (1, 2, 3, 4), kvm=False), "--image", image)


def test_sifive_u_is_refused_otherwise():
    result = boot("true", flags=["--machine", "sifive_u"], status=125)
    assert "dorami: halt: " in result.stderr and "Smepmp" in result.stderr


K230_SCRIPTS = {
    "enclave": "dorami run /bin/busybox head -c 8 /dev/urandom | wc -c",
    "board": "cat /proc/device-tree/compatible",
    "counters": "dmesg | grep -c 'riscv-pmu-sbi: .* hardware counters'",
}


def test_the_k230_runs_an_enclave_with_its_counter_csrs_shadowed(tmp_path):
    image = pack(tmp_path / "k230.bin", "--shadow-csr", "0x7c9-0x7cb")
    assert image.read_bytes() == (BUILD / "k230.bin").read_bytes()
    results = boot_each(K230_SCRIPTS, flags=["--machine", "k230"])
    assert [result.stdout for result in results.values()] == [
        "8\n", "canaan,kendryte-k230\0", "1\n"]


@pytest.mark.skipif(not EVERY, reason="`make test-platforms` runs it")
def test_without_them_the_crash_names_the_csr_and_the_option():
    result = boot("true", flags=["--machine", "k230", "--image", IMAGE], status=125)
    assert re.search("0x7c[9ab].*--shadow-csr|--shadow-csr 0x7c[9ab]", result.stderr)


@pytest.mark.skipif(not EVERY, reason="`make test-platforms` runs it")
def test_a_reboot_ends_the_k230():
    assert boot("sh", "-c", "echo up; reboot -f", flags=["--machine", "k230"]).stdout == "up\n"
