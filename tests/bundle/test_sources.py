"""Folders and tar archives as people bring them, and as an attacker would make them."""
import gzip
import os
import py_compile
import struct
import tarfile

import pytest

from bundles import archive, bundle, entry, link, listing
from harness import DORAMI, dorami, run

FILE = entry("file", data=b"text")


def from_tar(tmp_path, data):
    (tmp_path / "in.tar").write_bytes(data)
    return listing(bundle(tmp_path / "out", "--tar", tmp_path / "in.tar"))


def hard_link(name, target):
    return entry(name, tarfile.LNKTYPE, linkname=target)


def test_later_sources_replace_earlier_ones_and_follow_their_links(tmp_path):
    (tmp_path / "base.tar").write_bytes(archive(
        entry("usr/lib/old", data=b"1"), entry("usr/lib/kept"), link("lib", "usr/lib"),
        entry("gone/inside"), link("alias", "usr/lib/kept")))
    for name, text in ("mine/lib/old", "22"), ("mine/gone", ""), ("mine/alias", "333"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    files = listing(bundle(tmp_path / "out", "--tar", "base.tar", "--folder", "mine",
                           "--folder", "mine/lib:/srv/a b/", "--tar", "base.tar:/opt",
                           cwd=tmp_path))
    assert files["/lib"] == "-> usr/lib" and "/gone/inside" not in files
    assert [files[name] for name in ("/usr/lib/old", "/srv/a b/old", "/usr/lib/kept", "/alias",
                                     "/opt/usr/lib/old")] == [
        f"- 0644 {size}" for size in (2, 2, 0, 3, 1)]


def test_no_link_or_absolute_name_reaches_this_machine(tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "secret").write_text("the secret")
    files = from_tar(tmp_path, archive(
        link("a", str(outside)), entry("a/first"), link("b", "../" * 20 + str(outside)),
        entry("b/second"), entry(f"{outside}/third"), link("c", str(outside / "secret")),
        entry("c", data=b"over")))
    assert {f"{outside}/{name}" for name in ("first", "second", "third")} < set(files)
    assert os.listdir(outside) == ["secret"] and (outside / "secret").read_text() == "the secret"
    assert b"the secret" not in (tmp_path / "out").read_bytes()


def test_a_link_in_a_folder_is_kept_and_not_followed(tmp_path):
    (tmp_path / "files").mkdir()
    (tmp_path / "files/etc").symlink_to("/etc")
    (tmp_path / "named").symlink_to("files")
    files = listing(bundle(tmp_path / "out", "--folder", tmp_path / "named"))
    assert files["/etc"] == "-> /etc" and len(files) == 6


def test_devices_and_pipes_are_left_out_with_a_note(tmp_path):
    data = archive(entry("dev/console", tarfile.CHRTYPE), entry("pipe", tarfile.FIFOTYPE), FILE)
    result = dorami("bundle", "--tar", "-", "-o", tmp_path / "out", input=data, text=False)
    assert b"left out the devices" in result.stderr and b"(2)" in result.stderr
    assert {"/pipe", "/dev/console", "/file"} & set(listing(tmp_path / "out")) == {"/file"}
    os.mkfifo(tmp_path / "pipe")
    assert "(1)" in dorami("bundle", "--folder", ".", "-o", "out", cwd=tmp_path).stderr


def test_what_an_enclave_will_cover_gets_a_warning(tmp_path):
    data = archive(entry("tmp/a/app"), entry("run/empty", tarfile.DIRTYPE), link("proc", "/"),
                   entry("sys"))
    result = dorami("bundle", "--tar", "-", "-o", tmp_path / "out", input=data, text=False)
    assert result.stderr.count(b"\n") == 1 and b"/tmp/a/app" in result.stderr
    files = listing(tmp_path / "out")
    assert files["/proc"] == files["/sys"] == "d 0755"


def test_a_container_of_another_architecture_gets_a_warning(tmp_path):
    header = b"\x7fELF\2\1\1".ljust(18, b"\0") + struct.pack("<H", 62) + bytes(44)
    result = dorami("bundle", "--tar", "-", "-o", tmp_path / "out", text=False,
                    input=archive(entry("bin/sh", data=header)))
    assert b"linux/riscv64" in result.stderr


@pytest.mark.parametrize("format", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_each_format_gives_long_names(tmp_path, format):
    name = "d" * 140 + "/" + "f" * 100
    assert from_tar(tmp_path, archive(entry(name, mode=0o4750), format=format))[f"/{name}"] == (
        "- 0755 0")


def test_names_cannot_steer_the_terminal_or_forge_a_line(tmp_path):
    files = from_tar(tmp_path, archive(link("a\n\x1b[2J\x9b\\\udcff\u00e9", "\r")))
    assert files["/a\\012\\033[2J\\302\\233\\134\\377\u00e9"] == "-> \\015"


def test_byte_code_that_matched_its_source_still_does(tmp_path):
    (tmp_path / "files").mkdir()
    for name in "fresh", "stale":
        (tmp_path / f"files/{name}.py").write_text(f"{name} = 1\n")
        os.utime(tmp_path / f"files/{name}.py", (7777, 7777))
        py_compile.compile(tmp_path / f"files/{name}.py",
                           invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    os.utime(tmp_path / "files/stale.py", (8888, 8888))
    data = bundle(tmp_path / "out", "--folder", tmp_path / "files").read_bytes()
    assert [data.count(struct.pack("<III", 0, time, 10)) for time in (946684800, 7777)] == [1, 1]


def with_size(size):
    info = tarfile.TarInfo("file")
    info.size = size
    return info.tobuf(tarfile.GNU_FORMAT) + bytes(1024)


HOSTILE = {
    "up": (archive(entry("a/../../x")), 'has ".."'),
    "hard link up": (archive(FILE, hard_link("x", "../file")), "hard link to no file"),
    "hard link to this machine": (archive(hard_link("x", "/etc/passwd")), "hard link to no file"),
    "hard link to a folder": (archive(entry("d/f"), hard_link("d/d", "d")), "hard link to no file"),
    "below a file": (archive(FILE, entry("file/x")), "not a folder"),
    "loop": (archive(link("a", "b"), link("b", "a/a"), entry("a/x")), "loop of links"),
    "empty link": (archive(link("a", "")), "link to nothing"),
    "root as a link": (archive(link(".", "/etc")), "must be a folder"),
    "long name": (archive(entry("n" * 256)), "too long"),
    "long path": (archive(entry("d/" * 3000 + "f")), "too long"),
    "long through links": (archive(link("a", "d/" * 1500), entry("a/" + "e/" * 1500 + "f")),
                           "too long"),
    "zero in a name": (archive(entry("x", pax_headers={"path": "a\0b"}), format=tarfile.PAX_FORMAT),
                       "damaged"),
    "huge records": (archive(entry("x", tarfile.XHDTYPE, bytes(2 << 20))), "damaged"),
    "wrong records": (archive(entry("x", tarfile.XHDTYPE, b"99 path=x\n"), FILE), "damaged"),
    "negative size": (with_size(-1), "damaged"),
    "huge size": (with_size(1 << 40), "cut short"),
    "sparse": (archive(entry("x", tarfile.GNUTYPE_SPARSE)), "sparse"),
    "unknown type": (archive(entry("x", b"Z")), "unknown type"),
    "checksum": (b"g" + archive(FILE)[1:], "damaged"),
    "cut in a file": (archive(FILE)[:514], "cut short"),
    "cut between files": (archive(FILE, FILE)[:1024], "cut short"),
    "zeros in the middle": (archive(FILE)[:1536] + archive(FILE), "damaged"),
    "compressed and cut": (gzip.compress(archive(FILE))[:-4], "gzip could not unpack"),
    "text": (b"words\n" * 200, "no tar archive"),
    "zip": (b"PK\3\4" + bytes(600), "zip archive"),
    "package": (b"!<arch>\ndebian-binary", "--package"),
    "saved image": (archive(entry("oci-layout"), entry("blobs/sha256/0")), "export"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_a_bad_archive_is_refused_and_nothing_is_written(tmp_path, name):
    data, words = HOSTILE[name]
    (tmp_path / "in").write_bytes(data)
    result = dorami("bundle", "--tar", "in", "-o", "out", cwd=tmp_path, status=2)
    assert words in result.stderr and os.listdir(tmp_path) == ["in"]


@pytest.mark.parametrize("arguments, words", [
    ("-o out", "give --package"),
    ("--folder .", "-o FILE"),
    ("in.tar -o out", "needs an option"),
    ("--folder in.tar -o out", "with --tar"),
    ("--tar . -o out", "with --folder"),
    ("--folder absent -o out", "cannot read absent"),
    ("--tar in.tar -o in.tar", "also an input"),
    ("--tar in.tar --tar in.tar:/file/x -o out", "not a folder"),
    ("--package bash -o absent/out", "cannot write absent/out"),
    ("--package bash -o .", "is a folder"),
    ("--package absent.deb -o out", "cannot read absent.deb"),
    ("--package bash,sed -o out", "not a package's name"),
    ("--package=-oDir=x -o out", "not a package's name"),
    ("--package libc6- -o out", "not a package's name"),
    ("--package $(id) -o out", "not a package's name"),
    ("--minimal --folder . -o out", "goes with --package"),
    ("--check in.tar --folder .", "do not go with"),
])
def test_misuse_is_named(tmp_path, arguments, words):
    (tmp_path / "in.tar").write_bytes(archive(FILE))
    assert words in dorami("bundle", *arguments.split(), cwd=tmp_path, status=2).stderr
    assert os.listdir(tmp_path) == ["in.tar"]


def test_a_pipe_by_name_is_read(tmp_path):
    (tmp_path / "in.tar").write_bytes(archive(FILE))
    run("bash", "-c", '"$0" bundle --tar <(cat in.tar) -o out', DORAMI, cwd=tmp_path)
    assert listing(tmp_path / "out")["/file"] == "- 0644 4"
