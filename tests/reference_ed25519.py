"""Ed25519 straight from its equations, with Python's integers: the oracle for the C code."""
import hashlib

PRIME = 2**255 - 19
ORDER = 2**252 + 27742317777372353535851937790883648493
CURVE_D = -121665 * pow(121666, -1, PRIME) % PRIME
BASE = (15112221349535400772501151409588531511454012693041857206046113283949847762202,
        4 * pow(5, -1, PRIME) % PRIME)


def add(first, second):
    (x1, y1), (x2, y2) = first, second
    cross = CURVE_D * x1 * x2 * y1 * y2 % PRIME
    inverse = pow(1 - cross * cross, -1, PRIME)
    return ((x1 * y2 + x2 * y1) * (1 - cross) * inverse % PRIME,
            (y1 * y2 + x1 * x2) * (1 + cross) * inverse % PRIME)


def encoded_multiple(scalar):
    point = (0, 1)
    for bit in bin(scalar)[2:]:
        point = add(point, point)
        if bit == "1":
            point = add(point, BASE)
    return (point[1] | (point[0] & 1) << 255).to_bytes(32, "little")


class Key:
    def __init__(self, seed, hash_function=hashlib.sha3_512):
        self.hash = hash_function
        expanded = hash_function(seed).digest()
        self.scalar = int.from_bytes(expanded[:32], "little") & (2**254 - 8) | 2**254
        self.prefix = expanded[32:]
        self.public = encoded_multiple(self.scalar)

    def hash_to_scalar(self, data):
        return int.from_bytes(self.hash(data).digest(), "little") % ORDER

    def nonce(self, message):
        return self.hash_to_scalar(self.prefix + message)

    def sign(self, message):
        nonce = self.nonce(message)
        commitment = encoded_multiple(nonce)
        challenge = self.hash_to_scalar(commitment + self.public + message)
        return commitment + ((nonce + challenge * self.scalar) % ORDER).to_bytes(32, "little")


def with_unreduced_response(signature):
    """The same signature with S + L for S, which satisfies the same equation."""
    response = int.from_bytes(signature[32:], "little") + ORDER
    return signature[:32] + response.to_bytes(32, "little")
