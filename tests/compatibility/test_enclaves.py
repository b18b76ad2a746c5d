"""Release 1's runtime, sealed data, command, driver and monitor, each with today's other parts.

Release 1 made the samples: runtime.bin is its own, and sealed.bin comes from
`dorami run --memory 2M ./sealer` under the development key.
"""
import pytest

from harness import BUILD, boot, boot_each, dorami
from release_1 import SAMPLES, release_1

FILES = [SAMPLES / name for name in ("runtime.bin", "sealer", "sealed.bin")]
UNSEAL = "run --memory 2M --runtime runtime.bin ./sealer <sealed.bin"
SECRET = "kept since release 1\n"
OLD_CALLS = """seq 3 >numbers
    dorami run --runtime runtime.bin --dir . busybox sort -r numbers -o sorted && cat sorted"""
PIPELINE = "dorami run busybox sh -c 'echo one | { read word; echo $word two; }'"


def test_the_launch_image_is_the_same():
    found = dorami("measure", "--runtime", "runtime.bin", "--memory", "2M", "--env", "A=b",
                   "--file", "sealer.S", "./sealer", "word", cwd=SAMPLES).stdout
    assert found == (SAMPLES / "sealer.measurement").read_text()


def test_sealed_data_opens_under_its_runtime_which_is_still_served():
    assert boot("sh", "-c", f"dorami {UNSEAL}; {OLD_CALLS}", add=FILES).stdout == (
        SECRET + "3\n2\n1\n")


@pytest.mark.parametrize("image", ["today's", "release 1's"])
def test_old_and_new_parts_work_together(image):
    scripts = {
        "old command": f"./dorami {UNSEAL}",
        "new command": f"dorami {UNSEAL}",
        "processes": PIPELINE,
        "old driver": f"rmmod dorami && insmod ./dorami.ko && {PIPELINE}",
        "deaf": "timeout 1 dorami run busybox sh -c 'while :; do :; done'",
    }
    flags = ["--image", release_1("dorami.bin") if image == "release 1's" else BUILD / "dorami.bin"]
    results = boot_each(scripts, flags=flags,
                        add=[*FILES, release_1("guest/dorami"), release_1("guest/dorami.ko")])
    assert results["old command"].stdout == results["new command"].stdout == SECRET
    assert results["processes"].stdout == results["old driver"].stdout == "one two\n"
    assert results["deaf"].returncode == 143
