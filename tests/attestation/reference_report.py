"""Makes reports by the documented formats and key chain, with none of the product's code."""
import hashlib
import struct
import sys
from pathlib import Path

from reference_ed25519 import Key

MONITOR = hashlib.sha3_512(b"monitor").digest()
ENCLAVE = hashlib.sha3_512(b"enclave").digest()
NONCE = bytes(range(100, 116))
HEADER_SIZE = 64


def header(version=1, flags=0, purpose=0, reserved=0):
    return struct.pack("<8s7Q", b"DORAMI-R", version, flags, 64 << 20, purpose, 0, 0, reserved)


def make_report(device, head=header(), data=NONCE, data_size=None):
    """With an empty head, the report is in Keystone's format."""
    monitor = Key(MONITOR[:32])
    certified = MONITOR + monitor.public
    signed = head + ENCLAVE + struct.pack("<Q", data_size or len(data)) + data
    return (signed + bytes(1024 - len(data)) + monitor.sign(signed)
            + certified + device.sign(certified) + device.public)


def identity(author, name, version):
    return author.public + name.ljust(64, b"\0") + struct.pack("<Q", version)


def author_signature(author, name, version, measurement=ENCLAVE, magic=b"DORAMI-A"):
    signed = magic + struct.pack("<Q", 1) + identity(author, name, version) + measurement
    return signed + author.sign(signed)


def with_author(report, signature):
    return report[:1160 - len(signature)] + signature + report[1160:]


def signed_offsets(report):
    """The bytes that the two signatures cover, and the signatures themselves."""
    body = len(report) - 1352
    data_size, = struct.unpack_from("<Q", report, body + 64)
    return [*range(body + 72 + data_size), *range(body + 1096, body + 1320)]


if __name__ == "__main__":
    seed = Path(sys.argv[1])
    seed.write_bytes(make_report(Key(bytes(32)), b"" if seed.name == "keystone" else header()))
