"""Linux on an image that guards against DMA."""
import socket
import threading

import pytest

from harness import boot, dorami, pack


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    return pack(tmp_path_factory.mktemp("guarded") / "image", "--guard-dma")


@pytest.mark.parametrize("machine", ["virt", "virt,aia=aplic-imsic"])
def test_streams_added_files_forwarded_ports_and_enclaves_work(image, tmp_path, machine):
    def fetch():
        while not received and not ended.wait(0.5):
            try:
                with socket.create_connection(("127.0.0.1", port), timeout=5) as connection:
                    received.extend(connection.recv(100).split())
                    connection.sendall(b"thanks\n" * len(received))
            except OSError:
                pass

    with socket.create_server(("127.0.0.1", 0)) as placeholder:
        port = placeholder.getsockname()[1]
    (tmp_path / "file").write_text("added\n")
    received, ended = [], threading.Event()
    threading.Thread(target=fetch, daemon=True).start()
    # QEMU may still offer the guest a connection that was given up here.
    script = "dorami run /bin/busybox cat && until nc -l -p 7 <file | grep -q thanks; do :; done"
    try:
        result = boot("sh", "-c", script, input="typed", add=[tmp_path / "file"],
                      flags=["--image", image, "--machine", machine, "--forward", f"{port}:7"])
    finally:
        ended.set()
    assert (result.stdout, received) == ("typed", [b"added"])


def test_a_machine_with_no_iommu_is_refused_by_name(image):
    result = boot("true", flags=["--image", image, "--machine", "virt,iommu-sys=off"], status=125)
    assert "has no RISC-V IOMMU" in result.stderr


@pytest.mark.parametrize("flags, words", [
    (["--guard-dma", "--unprotected"], "could switch the IOMMU off"),
    (["--trust-device", "virtio,mmio"], "give that too"),
    (["--guard-dma", "--trust-device", "two words"], "byte 0x20 cannot be part of a name"),
    (["--guard-dma", "--trust-device", "x" * 40], "1 to 39 characters")])
def test_pack_refuses_options_that_cannot_hold(tmp_path, flags, words):
    assert words in dorami("pack", *flags, "--firmware", "-", "-o", tmp_path / "x", status=2).stderr
