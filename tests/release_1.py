"""Release 1's own files, which `make release-1` builds from the repository's history."""
import pytest

from harness import BUILD, ROOT

SAMPLES = ROOT / "tests/compatibility/samples"


def release_1(name):
    """The file that release 1 builds as build/NAME."""
    path = BUILD / "release-1/build" / name
    if not path.exists():
        pytest.skip("release 1 is not in this repository's history")
    return path
