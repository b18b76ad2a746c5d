"""CBMC reads a model of Smepmp in C. The tests and the proofs by z3 use one in Python."""
import random
from ctypes import byref, c_uint64

import pytest

from rules import LIBRARY, View
from smepmp_model import NA4, NAPOT, OFF, TOR, Pmp


@pytest.mark.parametrize("grain", [4, 8, 4096])
def test_both_models_agree_at_each_border(grain):
    dice = random.Random(grain)
    modes = [OFF, TOR, NAPOT] + [NA4] * (grain == 4)
    for _ in range(300):
        configs = bytes(dice.getrandbits(8) & 0x87 | dice.choice(modes) << 3 for _ in range(16))
        addresses = [dice.getrandbits(dice.choice([16, 32, 64])) | 2**dice.randrange(12) - 1
                     for _ in range(16)]
        pmp, view = Pmp(configs, addresses, grain), View(tuple(configs), tuple(addresses))
        for at in {max(border - step, 0) % 2**56 for border in pmp.borders() for step in (0, 1)}:
            bits = LIBRARY.rules_rights(byref(view), c_uint64(grain), c_uint64(at))
            assert pmp.rights(at) == tuple(
                "".join(right for i, right in enumerate("rwx") if bits >> first + i & 1)
                for first in (0, 3))
