"""A bundle's bytes: against the reference, Linux's own EROFS, and each kind of change."""
import hashlib
import json
import os
import resource
import shutil
import struct

import pytest

from bundles import ENVIRONMENT, LOAD_MODULES, MODULES, archive, bundle, entry, link, listing
from harness import IMAGE, boot_each, dorami, run
from reference_bundle import BLOCK, image_of, with_tree

SIZES = [0, 1, 4095, 4096, 4097, 130 * BLOCK + 5]
ODD_NAMES = ["-", "a b", "caf\u00e9", "n" * 255, "!before the dots", "x.y", "x", "xx"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    top = tmp_path_factory.mktemp("bundle") / "files"
    deep = top.joinpath(*["level" * 10] * 12)
    deep.mkdir(parents=True)
    (top / "many").mkdir()
    for size in SIZES:
        (deep / str(size)).write_bytes(hashlib.shake_128(b"%d" % size).digest(size))
    for name in ODD_NAMES + [f"many/{number}" for number in range(900)]:
        (top / name).touch()
    (top / "program").write_text("#!/bin/sh\n")
    (top / "program").chmod(0o4711)
    os.link(top / "program", top / "twin")
    for length in 1, 99, 100, 101, 4000, 4095:
        (top / f"link-{length}").symlink_to("t" * length)
    return top


@pytest.fixture(scope="module")
def made(folder):
    return bundle(folder.parent / "made.root", "--folder", folder)


@pytest.fixture(scope="module")
def small(folder):
    tar = archive(entry("etc/text", data=b"some text\n"), link("etc/link", "text"))
    return bundle(folder.parent / "small.root", "--tar", "-", input=tar, text=False)


def check(tmp_path, data, status):
    (tmp_path / "changed").write_bytes(data)
    result = dorami("bundle", "--check", tmp_path / "changed", status=status)
    assert result.stdout == ""
    return result.stderr


def test_the_tree_and_header_are_those_of_the_reference(made):
    data = made.read_bytes()
    assert len(image_of(data)) > 128 * BLOCK and data == with_tree(image_of(data))
    assert json.loads(dorami("bundle", "--check", made, "--json").stdout) == {
        "version": 1, "size": len(data), "files": len(SIZES + ODD_NAMES) + 902,
        "root": data[-BLOCK:][24:56].hex()}


def test_every_machine_makes_the_same_root_of_version_1(small):
    assert dorami("bundle", "--check", small).stdout.endswith(
        " bd7c6e201a52c39e60185ce58a2f5f59a3cc273130fe8396ff8886cd6c098ee1\n")


def test_linux_mounts_it_and_both_readers_see_the_files(folder, made):
    describe = ("(find . -type f -exec md5sum {} +; find . -type l -exec readlink {} \\;) | sort")
    results = boot_each({
        "mount": f"{LOAD_MODULES}; mkdir root && mount -t erofs -o ro made.root root",
        "files": f"cd root && {describe}",
        "status": "cd root && stat -c '%a %u %g %h %Y' program twin x many",
        "list": "dorami bundle --list made.root"}, add=[made, *MODULES])
    assert results["mount"].returncode == 0
    assert results["files"].stdout == run("sh", "-c", describe, cwd=folder,
                                          env={**os.environ, "LC_ALL": "C"}).stdout
    assert results["status"].stdout.splitlines() == [
        f"{start} 946684800" for start in ("755 0 0 2", "755 0 0 2", "644 0 0 1", "755 0 0 2")]
    assert results["list"].stdout == dorami("bundle", "--list", made).stdout
    names = run("find", folder, "-mindepth", 1, "-printf", "/%P\\n").stdout.splitlines()
    assert set(listing(made)) == {*names, "/dev", "/proc", "/run", "/sys", "/tmp"}


def test_times_owners_masks_and_the_environment_change_nothing(folder, made, tmp_path):
    run("sh", "-ec", 'cp -a "$0" copy; chmod -R go= copy; find copy -exec touch -hd @5 {} +',
        folder, cwd=tmp_path)
    if os.geteuid() == 0:
        shutil.chown(tmp_path / "copy/x", 7, 7)
    environment = {**ENVIRONMENT, "SOURCE_DATE_EPOCH": "77", "TZ": "JST-9", "TMPDIR": str(tmp_path)}
    for _ in range(2):
        again = bundle(tmp_path / "copy/inside.root", "--folder", "copy/", cwd=tmp_path,
                       env=environment, umask=0o077)
        assert again.read_bytes() == made.read_bytes()
    assert os.listdir(tmp_path) == ["copy"]


@pytest.mark.parametrize("options", ["--format=gnu", "--format=pax -z", "--sort=inode -J"])
def test_an_archive_of_the_folder_gives_the_same_bundle(folder, made, tmp_path, options):
    run("tar", *options.split(), "-C", folder, "-cf", tmp_path / "archive", ".")
    assert bundle(tmp_path / "b", "--tar", tmp_path / "archive").read_bytes() == made.read_bytes()


def test_a_change_in_any_block_is_found(small, tmp_path):
    data = small.read_bytes()
    for block in range(len(data) // BLOCK - 1):
        for offset in block * BLOCK, block * BLOCK + BLOCK - 1:
            changed = data[:offset] + bytes([data[offset] ^ 1]) + data[offset + 1:]
            assert f"was changed: block {block} " in check(tmp_path, changed, 1)
    assert " in /etc/text " in check(tmp_path, data.replace(b"some text", b"some test"), 1)


def test_a_forged_block_with_its_true_hash_fails_one_level_up(made, tmp_path):
    data = made.read_bytes()
    forged = with_tree(b"\1" + image_of(data)[1:])
    top = len(data) // BLOCK - 2
    assert f"block {top} " in check(tmp_path, forged[:-BLOCK] + data[-BLOCK:], 1)
    assert f"block {top - 2} " in check(tmp_path, forged[:top * BLOCK] + data[top * BLOCK:], 1)


@pytest.mark.parametrize("offset, value, words", [
    (0, b"X", "not a bundle"), (8, b"\2", "version"), (16, b"\0", "damaged header"),
    (16, b"\x7f", "size"), (23, b"\x80", "damaged header"), (BLOCK - 1, b"\1", "damaged header")])
def test_a_changed_header_is_refused(small, tmp_path, offset, value, words):
    data = bytearray(small.read_bytes())
    data[len(data) - BLOCK + offset] = value[0]
    assert words in check(tmp_path, data, 2)


def test_other_files_are_refused(small, tmp_path):
    data = small.read_bytes()
    for wrong in data[:-1], data[:-BLOCK], data + b"\n", b"x", image_of(data), IMAGE.read_bytes():
        assert "not a bundle" in check(tmp_path, wrong, 2)
    assert "is a tar archive" in check(tmp_path, archive(entry("x")), 2)


def with_loop(image):
    """The last entry of the root folder, /tmp, becomes the root itself."""
    root, = struct.unpack_from("<H", image, 1024 + 14)
    offset = image.index(b"...devetc") - 12
    return image[:offset] + struct.pack("<Q", root) + image[offset + 8:]


@pytest.mark.parametrize("change", [
    with_loop,
    lambda image: image.replace(b"some text\n\0", b"some text\n!"),
    lambda image: image.replace(b"linktext", b"textlink"),
    lambda image: image.replace(b"linktext", b"l/nktext"),
    lambda image: image + bytes(BLOCK),
], ids=["loop", "bytes after a file", "unsorted", "slash", "count of blocks"])
def test_a_wrong_file_system_with_true_hashes_is_named(small, tmp_path, change):
    image = image_of(small.read_bytes())
    assert "matches its hashes, but" in check(tmp_path, with_tree(change(image)), 1)


@pytest.mark.parametrize("limit", [BLOCK, 132 * BLOCK, 140 * BLOCK])
def test_a_failed_write_leaves_the_earlier_bundle_and_nothing_else(folder, tmp_path, limit):
    (tmp_path / "out").write_text("earlier")
    result = dorami("bundle", "--folder", folder, "-o", tmp_path / "out", status=2,
                    env={"TMPDIR": str(tmp_path)},
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "room" in result.stderr
    assert (tmp_path / "out").read_text() == "earlier" and os.listdir(tmp_path) == ["out"]
