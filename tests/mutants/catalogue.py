"""
Reads the *.mutants files beside it. A mutant is a paragraph:

    what is wrong with the mutant
    in FILE
    - a line of text that FILE holds exactly once; more such lines continue it
    + what replaces it, if anything
    by tests/AREA/FILE::TEST, less "tests/"
"""
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Mutant:
    name: str
    file: str
    old: str
    new: str
    test: str


def _parse(paragraph):
    name, *lines = paragraph.splitlines()

    def field(mark):
        return "\n".join(line.removeprefix(mark) for line in lines if line.startswith(mark))

    if not all(line.startswith(("in ", "- ", "+ ", "by ")) for line in lines) or not all(
            map(field, ["in ", "- ", "by "])):
        raise ValueError(f"the mutant {name!r} is not written as catalogue.py describes")
    return Mutant(name, field("in "), field("- "), field("+ "), "tests/" + field("by "))


def read_mutants():
    return [_parse(paragraph) for path in sorted(Path(__file__).parent.glob("*.mutants"))
            for paragraph in path.read_text().strip().split("\n\n")]
