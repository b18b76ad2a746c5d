"""What `make test-keystone` adds to `make test`."""
from device_tree import dump_tree
from harness import BUILD, boot, run
from release_1 import release_1

USUAL = BUILD / "tests/keystone/usual"


def test_a_hundred_enclaves_of_48_mib_live_at_once():
    """Takes 6 GiB of this machine's memory."""
    boot("./usual", "large-crowd", add=[USUAL], timeout=600,
         flags=["--keystone", "--memory", "7G", "--pool", "5G"])


def test_with_no_entropy_source_an_enclave_that_wants_random_numbers_ends(tmp_path):
    tree = dump_tree(tmp_path / "tree")
    run("fdtput", "--delete", tree, "/chosen", "rng-seed")
    result = boot("./usual", "draw", add=[USUAL], flags=["--keystone", "--harts", 1, "--dtb", tree])
    assert result.stdout.startswith("100000 ")
    assert "enclaves get no random numbers" in result.stderr


def test_a_monitor_that_is_too_old_is_named():
    result = boot("test", "!", "-e", "/dev/keystone_enclave",
                  flags=["--keystone", "--image", release_1("dorami.bin")])
    assert "this monitor is too old for keystone=1" in result.stderr
