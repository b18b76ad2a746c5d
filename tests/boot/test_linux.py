"""Linux on confined stock firmware: harts, timers, hotplug, suspend, PMU, reset."""
import pytest

from device_tree import dump_tree, set_properties
from harness import BUILD, FIRMWARES, boot, pack

CPUS = {"sstc": "rv64,smepmp=on", "no-sstc": "rv64,smepmp=on,sstc=off"}

# Each CPU leaves, comes back and then needs its timer. The machine ends by itself.
EXERCISE = """set -e
    cpus=$(seq 0 $(($(nproc) - 1)))
    for cpu in $cpus; do
        if [ "$cpus" != 0 ]; then
            echo 0 >/sys/devices/system/cpu/cpu$cpu/online
            test "$(cat /sys/devices/system/cpu/offline)" = $cpu
            echo 1 >/sys/devices/system/cpu/cpu$cpu/online
        fi
        taskset -c $cpu usleep 10000
    done
    echo $(nproc) $(grep -c -m 1 _sstc /proc/cpuinfo)
    dmesg | grep 'SBI '
    dmesg | grep -E 'Oops|WARNING|BUG|failed to (come online|start|stop)' >&2 || true
    poweroff
    sleep 100"""


@pytest.fixture(scope="module")
def images(tmp_path_factory):
    folder = tmp_path_factory.mktemp("images")
    packed = {version: pack(folder / version, firmware=elf) for version, elf in FIRMWARES.items()}
    return packed | {"forward-all": pack(folder / "forward-all", "--forward-all")}


def exercise(image, harts, cpu):
    result = boot("sh", "-c", EXERCISE,
                  flags=["--image", image, "--harts", harts, "--cpu", CPUS[cpu]])
    assert result.stderr == ""
    assert result.stdout.startswith(f"{harts} {int(cpu == 'sstc')}\n")
    for extension in "TIME", "IPI", "RFENCE", "SRST", "DBCN", "HSM", "PMU":
        assert f"SBI {extension} extension" in result.stdout
    return result.stdout


@pytest.mark.parametrize("cpu", CPUS)
@pytest.mark.parametrize("harts", [1, 2, 4])
@pytest.mark.parametrize("version", FIRMWARES)
def test_linux_boots_hotplugs_and_powers_off(images, version, harts, cpu):
    minor = version.split(".")[1]
    assert f"ID=0x1 Version=0x1000{minor}" in exercise(images[version], harts, cpu)


def test_eight_harts(images):
    exercise(images["1.6"], 8, "sstc")


def test_firmware_can_serve_every_call(images):
    exercise(images["forward-all"], 2, "no-sstc")


@pytest.mark.parametrize("version, command", [("1.5.1", "reboot -f"), ("1.6", "reboot")])
def test_reboot_starts_afresh(images, version, command):
    result = boot("sh", "-c", f"touch old; echo first; {command}; sleep 100", status=9,
                  flags=["--image", images[version],
                         "--after-reboot", "ls; dorami run /bin/busybox echo second; exit 9"])
    assert result.stdout == "first\nsecond\n"


def test_perf_counts_instructions():
    counted = int(boot("./counters", add=[BUILD / "tests/boot/counters"],
                       flags=["--icount", "--harts", 1]).stdout)
    assert 2_000_000 <= counted < 2_200_000


def test_idle_harts_suspend_with_and_without_their_state(tmp_path):
    tree = dump_tree(tmp_path / "idle.dtb", 2)
    for hart, kind in enumerate([0, 0x80000000]):
        phandle = 1000 + hart
        set_properties(tree, f"/cpus/idle-states/state-{hart}", {
            "compatible": "riscv,idle-state", "riscv,sbi-suspend-param": [kind],
            "entry-latency-us": [10], "exit-latency-us": [10], "min-residency-us": [100],
            "phandle": [phandle]})
        set_properties(tree, f"/cpus/cpu@{hart}", {"cpu-idle-states": [phandle]})
    result = boot("sh", "-c", """usleep 300000; cd /sys/devices/system/cpu
        for cpu in 0 1; do
            taskset -c $cpu dorami run /bin/busybox true || exit
            cat cpu$cpu/cpuidle/state1/usage cpu$cpu/cpuidle/state1/rejected
        done""", flags=["--dtb", tree])
    counts = list(map(int, result.stdout.split()))
    assert min(counts[0::2]) > 0 and counts[1::2] == [0, 0]
