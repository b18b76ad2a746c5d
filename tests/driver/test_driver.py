"""/dev/dorami, used directly. checks.c holds most of the checks, and names them."""
import re

import pytest
from harness import BUILD, DEPS, ROOT, boot, boot_each

PROGRAMS = BUILD / "tests/driver"
CHECKS = re.findall(r"^    CHECK\((\w+)\)", (ROOT / "tests/driver/checks.c").read_text(), re.M)
WATCHERS = ["seccomp", "ptrace"]

HOLD = "./checks hold & until grep -qs enclave-base /proc/$!/fdinfo/*; do sleep 0.05; done"
SCRIPTS = {
    **{name: f"./checks {name}" for name in CHECKS},
    **{watcher: f"./lending {watcher}" for watcher in WATCHERS},
    "probe": f"{HOLD}; ./dorami-probe.sh $!; kill $!; wait",
    "probe of the kernel": """insmod dorami-probe.ko size=16384 \
        base=0x$(awk -F '[ -]+' '/Kernel code/ { print $2 }' /proc/iomem) &&
        cat /sys/module/dorami_probe/parameters/pages_read && rmmod dorami_probe""",
    "unload in use": f"{HOLD}; rmmod dorami; echo $?; kill $!; wait",
    "reload": f"""rmmod dorami && [ ! -e /dev/dorami ] && insmod /lib/modules/dorami.ko &&
        ./checks {CHECKS[0]}""",
    "log": "dmesg",
}


@pytest.fixture(scope="module")
def results():
    return boot_each(SCRIPTS, add=[PROGRAMS / "checks", PROGRAMS / "lending",
                                   BUILD / "guest/dorami-probe.ko",
                                   BUILD / "guest/dorami-probe.sh"])


@pytest.mark.parametrize("name", CHECKS)
def test_that(results, name):
    assert (results[name].returncode, results[name].stderr) == (0, "")


@pytest.mark.parametrize("watcher", WATCHERS)
def test_only_plain_calls_on_lent_sockets_are_served_and_none_under(results, watcher):
    assert (results[watcher].returncode, results[watcher].stderr) == (0, "")


def test_the_kernel_can_read_its_own_pages_but_none_of_a_live_enclave(results):
    assert results["probe of the kernel"].stdout == "4\n"
    assert "256 pages faulted, 0 were readable" in results["probe"].stdout


def test_the_module_stays_while_in_use_and_works_after_a_reload(results):
    assert results["unload in use"].stdout == "1\n"
    assert results["reload"].returncode == 0, results["reload"].stderr


def test_the_kernel_logs_no_warning(results):
    assert "Linux version" in results["log"].stdout
    assert not re.search("WARNING:|BUG:|Oops", results["log"].stdout)


def test_on_plain_firmware_the_module_says_why_it_does_not_load():
    log = boot("sh", "-c", "! insmod /lib/modules/dorami.ko && dmesg",
               flags=["--image", DEPS / "fw_dynamic.bin"]).stdout
    assert "dorami: no monitor" in log


def test_a_short_soak_with_kills_and_hotplug_loses_nothing():
    output = boot("./soak.sh", 400, flags=["--harts", 4], timeout=400,
                  add=[PROGRAMS / "soak", ROOT / "tests/driver/soak.sh",
                       BUILD / "tests/enclave/crowds"]).stdout
    assert re.match(r"400 life cycles, [1-9]\d* killed, [1-9]\d* hotplugs, [1-9]", output)
    assert "every page of the pool is free" in output
