"""The bundle format, written apart from the product to be its oracle."""
import struct

BLOCK = 4096
RATE = 168


def _round_constants():
    register = 1
    for _ in range(24):
        constant = 0
        for bit in range(7):
            constant |= (register & 1) << (2 ** bit - 1)
            register = (register << 1 ^ (register >> 7) * 0x71) & 0xff
        yield constant


def _permute(lanes, ones):
    """Each lane holds those of many states side by side, and `ones` has the lowest bit of each."""
    low_bits = [(ones << count) - ones for count in range(64)]

    def rotate(lane, count):
        return (lane & low_bits[64 - count]) << count | lane >> 64 - count & low_bits[count]

    for constant in list(_round_constants())[12:]:
        parity = [lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20]
                  for x in range(5)]
        lanes = [lane ^ parity[(i - 1) % 5] ^ rotate(parity[(i + 1) % 5], 1)
                 for i, lane in enumerate(lanes)]
        x, y, carried = 1, 0, lanes[1]
        for step in range(1, 25):
            x, y = y, (2 * x + 3 * y) % 5
            moved = rotate(carried, step * (step + 1) // 2 % 64)
            carried, lanes[x + 5 * y] = lanes[x + 5 * y], moved
        lanes = [lanes[row + x] ^ ~lanes[row + (x + 1) % 5] & lanes[row + (x + 2) % 5]
                 for row in range(0, 25, 5) for x in range(5)]
        lanes[0] ^= constant * ones
    return lanes


def _hash_each(messages, domain):
    """The messages have one length."""
    padding = bytearray([domain]) + bytes(-(len(messages[0]) + 1) % RATE)
    padding[-1] ^= 0x80
    words = memoryview(b"".join(message + padding for message in messages)).cast("Q")
    length = len(words) // len(messages)
    ones = int.from_bytes(struct.pack("<Q", 1) * len(messages), "little")
    lanes = [0] * 25
    for start in range(0, length, RATE // 8):
        for i in range(RATE // 8):
            lanes[i] ^= int.from_bytes(words[start + i::length].tobytes(), "little")
        lanes = _permute(lanes, ones)
    parts = [lane.to_bytes(8 * len(messages), "little") for lane in lanes[:4]]
    return b"".join(part[8 * i:8 * i + 8] for i in range(len(messages)) for part in parts)


def turboshake128(message, domain):
    return _hash_each([message], domain)


def _filled(data):
    return data + bytes(-len(data) % BLOCK)


def with_tree(image):
    """The whole bundle for an EROFS image."""
    levels = [image]
    while True:
        hashes = _hash_each([levels[-1][start:start + BLOCK]
                             for start in range(0, len(levels[-1]), BLOCK)], len(levels))
        if len(levels[-1]) == BLOCK:
            header = struct.pack("<8sQQ", b"DORAMI-B", 1, len(image) // BLOCK) + hashes
            return b"".join(levels) + _filled(header)
        levels.append(_filled(hashes))


def image_of(bundle):
    return bundle[:struct.unpack_from("<Q", bundle, len(bundle) - BLOCK + 16)[0] * BLOCK]
