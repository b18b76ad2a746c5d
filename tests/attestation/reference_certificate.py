"""Makes an enclave's certificate as docs/tls.md describes it, with none of the product's code."""
import hashlib
import ssl
import sys
from pathlib import Path

from reference_ed25519 import Key
from reference_report import header, make_report

REPORT_EXTENSION = "1.2.840.113556.1.8000.2554.41334.18379.61087.19779.33237.3657786.10969393"
ED25519 = bytes.fromhex("300506032b6570")
REPORT_SIZE, AFTER_REPORT = 1416, 74
CERTIFICATE_PURPOSE = 2


def der(tag, *parts):
    content = b"".join(parts)
    size = len(content).to_bytes((len(content).bit_length() + 7) // 8 or 1, "big")
    length = size if len(content) < 128 else bytes([128 + len(size)]) + size
    return bytes([tag]) + length + content


def identifier(text):
    first, second, *rest = map(int, text.split("."))
    return der(6, *(bytes(arc >> shift & 127 | (128 if shift else 0)
                          for shift in range((max(arc.bit_length(), 1) - 1) // 7 * 7, -1, -7))
                    for arc in [40 * first + second, *rest]))


def body(name, key, report):
    subject = der(0x30, der(0x31, der(0x30, identifier("2.5.4.3"), der(12, name))))
    extensions = der(
        0x30, der(0x30, identifier("2.5.29.19"), der(1, b"\xff"), der(4, der(0x30))),
        der(0x30, identifier("2.5.29.17"), der(4, der(0x30, der(0x82, name)))),
        der(0x30, identifier(REPORT_EXTENSION), der(4, der(4, report))))
    return der(0x30, der(0xA0, der(2, b"\2")), der(2, b"\x40", key.public[:15]), ED25519, subject,
               der(0x30, der(0x17, b"700101000000Z"), der(0x18, b"99991231235959Z")), subject,
               der(0x30, ED25519, der(3, b"\0", key.public)), der(0xA3, extensions))


def tls_key(seed):
    return Key(seed, hashlib.sha512)


def with_report(name, key, report):
    signed = body(name, key, report)
    return der(0x30, signed, ED25519, der(3, b"\0", key.sign(signed)))


def binding(name, key):
    blank = with_report(name, key, bytes(REPORT_SIZE))
    return hashlib.sha3_512(blank[:-REPORT_SIZE - AFTER_REPORT]).digest()


def report_for(device, name, key, **head):
    return make_report(device, header(purpose=CERTIFICATE_PURPOSE, **head), binding(name, key))


if __name__ == "__main__":
    seed, key = Path(sys.argv[1]), tls_key(b"k" * 32)
    made = with_report(b"example.org", key, report_for(Key(bytes(32)), b"example.org", key))
    seed.write_bytes(made if seed.suffix == ".der" else ssl.DER_cert_to_PEM_cert(made).encode())
