"""Linux on confined stock firmware: harts, timers, hotplug, suspend, PMU, reset."""
import itertools

import pytest

from device_tree import dump_tree, set_properties
from harness import AWAIT_STOP, BUILD, FIRMWARES, LONG, boot, pack

CPUS = {"sstc": "rv64,smepmp=on", "no-sstc": "rv64,smepmp=on,sstc=off"}
COUNTERS = BUILD / "tests/boot/counters"

# With the next two tests, these have each firmware with and without Sstc, and each count of harts.
SOME_MACHINES = [("1.5.1", 1, "no-sstc"), ("1.5.1", 2, "sstc"), ("1.6", 4, "no-sstc")]
ALL_MACHINES = list(itertools.product(FIRMWARES, [1, 2, 4], CPUS))

# Each CPU leaves, comes back and then needs its timer. The machine ends by itself.
EXERCISE = f"""set -e
    cpus=$(seq 0 $(($(nproc) - 1)))
    for cpu in $cpus; do
        if [ "$cpus" != 0 ]; then
            echo 0 >/sys/devices/system/cpu/cpu$cpu/online
            test "$(cat /sys/devices/system/cpu/offline)" = $cpu
            {AWAIT_STOP}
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


@pytest.mark.parametrize("version, harts, cpu", ALL_MACHINES if LONG else SOME_MACHINES)
def test_linux_boots_hotplugs_and_powers_off(images, version, harts, cpu):
    minor = version.split(".")[1]
    assert f"ID=0x1 Version=0x1000{minor}" in exercise(images[version], harts, cpu)


def test_eight_harts(images):
    assert "ID=0x1 Version=0x10006" in exercise(images["1.6"], 8, "sstc")


def test_firmware_can_serve_every_call(images):
    exercise(images["forward-all"], 2, "no-sstc")


@pytest.mark.parametrize("version, command", [("1.5.1", "reboot -f"), ("1.6", "reboot")])
def test_reboot_starts_afresh(images, version, command):
    # Only on the same hart is the agent sure to send the line before a forced reboot.
    pin = "taskset -p 1 1 >/dev/null; taskset -p 1 $$ >/dev/null"
    result = boot("sh", "-c", f"{pin}; touch old; echo first; {command}; sleep 100", status=9,
                  flags=["--image", images[version],
                         "--after-reboot", "ls; dorami run /bin/busybox echo second; exit 9"])
    assert result.stdout == "first\nsecond\n"


def test_perf_counts_instructions_through_the_firmware():
    result = boot("sh", "-c", "dmesg | grep -q riscv-pmu-sbi && ./counters", add=[COUNTERS],
                  flags=["--icount", "--harts", 1, "--append", "sysctl.kernel.perf_user_access=2"])
    assert 2_000_000 <= int(result.stdout) < 2_200_000


def test_icount_lets_a_program_count_with_and_without_perf():
    counts = boot("sh", "-c", "./counters directly && ./counters && ./counters directly",
                  add=[COUNTERS], flags=["--icount", "--harts", 1]).stdout.split()
    assert len(counts) == 5 and all(2_000_000 <= int(count) < 2_200_000 for count in counts)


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
