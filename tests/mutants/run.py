"""Removes each guard in turn, in copies of the tree, and checks that a test then fails."""
import os
import queue
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from catalogue import read_mutants

ROOT = Path(__file__).resolve().parents[2]
WORKERS = min(len(os.sched_getaffinity(0)), 8)
TESTS_FAILED = 1

# A mutant may hang the machine. A sound boot takes about a second.
HANG_SECONDS = "10"


def copy_tree(copy):
    """With what is built already, and its dates, so that make redoes only what a mutant touches."""
    def skipped(folder, names):
        unneeded = {ROOT: {".git"}, ROOT / "build": {"deps", "cache", "bench", "fuzz", "examples"}}
        return unneeded.get(Path(folder), set()) & set(names)

    shutil.copytree(ROOT, copy, symlinks=True, ignore=skipped)
    (copy / "build/deps").symlink_to((ROOT / "build/deps").resolve())
    return copy


def call(tree, *command, **environment):
    return subprocess.run(command, cwd=tree, env=os.environ | environment, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, check=False)


def build(tree):
    return call(tree, "make", "--old-file=test-packages", "mutant-products")


def test(tree, *tests, **environment):
    return call(tree, sys.executable, "-B", "-m", "pytest", "-q", "--exitfirst", "--tb=short",
                *tests, **environment)


def judge(tree, mutant):
    """A verdict, and what to show if it is not "noticed"."""
    path = tree / mutant.file
    original = path.read_text() if path.is_file() else ""
    if original.count(mutant.old) != 1:
        return "STALE", f"{mutant.file} holds this {original.count(mutant.old)} times: {mutant.old}"
    path.write_text(original.replace(mutant.old, mutant.new))
    try:
        built = build(tree)
        if built.returncode != 0:
            return "BROKEN", built.stdout[-2000:]
        tested = test(tree, mutant.test, BARE_TIMEOUT=HANG_SECONDS)
    finally:
        path.write_text(original)
    if tested.returncode == TESTS_FAILED:
        return "noticed", "by a hang" if re.search(r"Failed: \S+ hung", tested.stdout) else ""
    return "SURVIVED" if tested.returncode == 0 else "BROKEN", tested.stdout[-2000:]


def check_unchanged(tree, mutants):
    """A test that fails anyway would notice every mutant."""
    result = build(tree)
    if result.returncode == 0:
        result = test(tree, f"--numprocesses={WORKERS}", "--dist=loadfile",
                      *sorted({mutant.test for mutant in mutants}))
    if result.returncode != 0:
        sys.exit(f"{result.stdout}\nmutants: the tests must pass on the unchanged tree")


def main(words):
    mutants = [mutant for mutant in read_mutants()
               if not words or any(word in mutant.name for word in words)]
    if not mutants:
        sys.exit(f"mutants: no name in tests/mutants/*.mutants has any of: {' '.join(words)}")
    trees = queue.Queue()

    def judge_in_free_tree(mutant):
        tree = trees.get()
        try:
            verdict, remark = judge(tree, mutant)
        finally:
            trees.put(tree)
        separator = "\n" if verdict != "noticed" else ", " if remark else ""
        print(f"{verdict:9}{mutant.name}{separator}{remark}", flush=True)
        return verdict

    with tempfile.TemporaryDirectory(prefix="dorami-mutants-") as folder:
        copies = [copy_tree(Path(folder, str(index))) for index in range(WORKERS)]
        print(f"{len(mutants)} mutants; first their tests run on the unchanged tree", flush=True)
        check_unchanged(copies[0], mutants)
        for copy in copies:
            trees.put(copy)
        with ThreadPoolExecutor(WORKERS) as pool:
            verdicts = list(pool.map(judge_in_free_tree, mutants))
    noticed, survived = verdicts.count("noticed"), verdicts.count("SURVIVED")
    print(f"{len(mutants)} mutants: {noticed} noticed, {survived} survived, "
          f"{len(mutants) - noticed - survived} no longer apply or build")
    return noticed != len(mutants)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
