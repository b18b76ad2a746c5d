"""Tells of a stale mutant long before anyone runs `make mutants`."""
from catalogue import read_mutants
from harness import ROOT


def test_each_mutant_still_applies_and_names_a_test_that_exists():
    mutants = read_mutants()
    assert len({mutant.name for mutant in mutants}) == len(mutants) > 0
    for mutant in mutants:
        assert (ROOT / mutant.file).read_text().count(mutant.old) == 1, mutant.name
        file, *_, function = mutant.test.partition("[")[0].split("::")
        assert f"def {function}(" in (ROOT / file).read_text(), mutant.name
