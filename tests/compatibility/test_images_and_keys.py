"""Release 1's images, keys and reports, in today's command. Commit 097669f made the samples."""
import json
import struct

from harness import FIRMWARE, boot, dorami, pack, run
from release_1 import SAMPLES, release_1

KEY = SAMPLES / "device-key.txt"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


def test_a_key_file_gives_the_same_public_key():
    assert dorami("keygen", "--show", KEY).stdout.strip() == EXPECTED["device_key"]


def test_a_report_verifies():
    def verify(nonce, status):
        dorami("verify", SAMPLES / "report.bin", "--device-key", EXPECTED["device_key"],
               "--monitor", EXPECTED["monitor"], "--enclave", EXPECTED["enclave"],
               "--nonce", nonce, status=status)

    verify(EXPECTED["nonce"], 0)
    verify("00", 1)


def test_an_image_s_header_means_the_same(tmp_path):
    """The code, which is not ours alone, is left out: zeros stand in its place."""
    header = (SAMPLES / "image-header.bin").read_bytes()
    (tmp_path / "image").write_bytes(header.ljust(struct.unpack_from("<I", header, 20)[0], b"\0"))
    shown = json.loads(dorami("inspect", "--json", tmp_path / "image").stdout)
    assert {name: shown[name] for name in EXPECTED["inspect"]} == EXPECTED["inspect"]


def test_a_whole_image_scans_measures_and_boots():
    image = release_1("dorami.bin")
    dorami("scan", image)
    assert dorami("measure", image).stdout == run(release_1("bin/dorami"), "measure", image).stdout
    assert boot("dorami", "run", "/bin/busybox", "echo", "hello",
                flags=["--image", image]).stdout == "hello\n"


def test_pack_takes_release_1_s_monitor(tmp_path):
    ours = pack(tmp_path / "ours", "--monitor", release_1("monitor.bin"), "--device-key", KEY)
    run(release_1("bin/dorami"), "pack", "--firmware", FIRMWARE, "-o", tmp_path / "theirs")
    assert dorami("measure", ours).stdout == dorami("measure", tmp_path / "theirs").stdout
