"""The bundle format, written apart from the product to be its oracle."""
import struct

BLOCK = 4096
RATE = 168
MASK = (1 << 64) - 1


def _round_constants():
    register = 1
    for _ in range(24):
        constant = 0
        for bit in range(7):
            constant |= (register & 1) << (2 ** bit - 1)
            register = (register << 1 ^ (register >> 7) * 0x71) & 0xff
        yield constant


def _rotate(lane, count):
    return (lane << count % 64 | lane >> -count % 64) & MASK


def _permute(lanes):
    for constant in list(_round_constants())[12:]:
        parity = [lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20]
                  for x in range(5)]
        lanes = [lane ^ parity[(i - 1) % 5] ^ _rotate(parity[(i + 1) % 5], 1)
                 for i, lane in enumerate(lanes)]
        x, y, carried = 1, 0, lanes[1]
        for step in range(1, 25):
            x, y = y, (2 * x + 3 * y) % 5
            carried, lanes[x + 5 * y] = lanes[x + 5 * y], _rotate(carried, step * (step + 1) // 2)
        lanes = [lanes[row + x] ^ ~lanes[row + (x + 1) % 5] & lanes[row + (x + 2) % 5]
                 for row in range(0, 25, 5) for x in range(5)]
        lanes[0] ^= constant
    return lanes


def turboshake128(message, domain):
    padded = bytearray(message + bytes([domain]) + bytes(-(len(message) + 1) % RATE))
    padded[-1] ^= 0x80
    lanes = [0] * 25
    for words in struct.iter_unpack("<21Q", padded):
        lanes = _permute([lane ^ word for lane, word in zip(lanes, words + (0,) * 4)])
    return struct.pack("<4Q", *lanes[:4])


def _filled(data):
    return data + bytes(-len(data) % BLOCK)


def with_tree(image):
    """The whole bundle for an EROFS image."""
    levels = [image]
    while True:
        hashes = b"".join(turboshake128(levels[-1][start:start + BLOCK], len(levels))
                          for start in range(0, len(levels[-1]), BLOCK))
        if len(levels[-1]) == BLOCK:
            header = struct.pack("<8sQQ", b"DORAMI-B", 1, len(image) // BLOCK) + hashes
            return b"".join(levels) + _filled(header)
        levels.append(_filled(hashes))


def image_of(bundle):
    return bundle[:struct.unpack_from("<Q", bundle, len(bundle) - BLOCK + 16)[0] * BLOCK]
