"""Runs the library's verifier over every single-bit change of a report."""
import ctypes

from harness import BUILD
from reference_report import signed_offsets

ALLOW_EVERYTHING = 7


class Expected(ctypes.Structure):
    _fields_ = [("values", ctypes.c_uint8 * 160), ("data", ctypes.c_char_p),
                ("data_size", ctypes.c_size_t), ("allow", ctypes.c_uint)]


def accepted_bit_flips(report, device_key):
    """Expects whatever the changed report claims, so that only the signatures can object."""
    library = ctypes.CDLL(BUILD / "tests/attestation/verify.so")

    def accepts(candidate):
        body = candidate[-1352:]
        expected = Expected((*device_key, *body[1160:1224], *body[:64]), allow=ALLOW_EVERYTHING)
        return library.dorami_verify(None, bytes(candidate), ctypes.c_size_t(len(candidate)),
                                     ctypes.byref(expected)) == 0

    def flipped(offset, bit):
        return report[:offset] + bytes([report[offset] ^ 1 << bit]) + report[offset + 1:]

    assert accepts(report)
    return [(offset, bit) for offset in signed_offsets(report) for bit in range(8)
            if accepts(flipped(offset, bit))]
