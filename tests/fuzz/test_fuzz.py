"""A brief, repeatable run of each fuzz target from its seeds. `make fuzz` goes on for longer."""
import re

import pytest

from harness import BUILD, run

TARGETS = sorted(path.parent for path in BUILD.glob("fuzz/*/fuzzer"))


def test_fuzz_targets_were_built():
    assert TARGETS


@pytest.mark.parametrize("target", TARGETS, ids=lambda path: path.name)
def test_mutated_seeds_break_nothing(target, tmp_path):
    seeds = len(list((target / "seeds").iterdir()))
    log = run(target / "fuzzer", "-seed=1", "-runs=20000", "-max_total_time=5", "-timeout=30",
              f"-artifact_prefix={target}/", tmp_path, target / "seeds").stderr
    assert 0 < seeds < int(re.search(r"^Done (\d+) runs", log, re.MULTILINE)[1])
