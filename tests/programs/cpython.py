"""Runs CPython's own tests outside an enclave and inside one, and compares them case by case.

Only the cases that pass natively run in the enclave. There, one that is skipped has not passed.
Results and logs stay in build/tests/programs/cpython, and the native ones are used again.
"""
import argparse
import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import DEPS, boot, dorami
from roots import CACHE, GUEST_FILES, HERE, fingerprint, root

# The slowest come first.
MODULES = "subprocess socket threading io os signal posix tempfile time mmap select fcntl".split()
TARGET_PERCENT = 97
RESULTS = CACHE / "cpython"
SCRIPTS = [HERE / "cpython.sh", HERE / "cpython_cases.py"]


def parse(log):
    """Gives [outcome, details] by case."""
    results, running, said = {}, None, []
    for line in log.splitlines():
        mark, outcome, case, details = (line.split(" ", 3) + [""] * 3)[:4]
        if mark != "@@" or outcome == "silent":
            said.append("no end in time" if mark == "@@" else line)
        elif outcome == "started":
            running, said = case, []
        elif outcome == "ended" and running:
            results[running], running = ["failed", "\n".join(said)], None
        elif details.startswith('"'):
            results.setdefault(case, [outcome, json.loads(details)])
            running = None
    return results


def run_cases(bundle, module, where, cases):
    with tempfile.TemporaryDirectory() as folder:
        wanted = Path(folder, "wanted")
        wanted.write_text("".join(f"{case}\n" for case in cases))
        log = boot("env", f"WHERE={where}", f"BUNDLE={bundle.name}", f"MODULE={module}", "sh",
                   "cpython.sh", timeout=4 * 3600,
                   add=[bundle, wanted, *GUEST_FILES, *SCRIPTS]).stdout
    (RESULTS / f"{module}-{where}.log").write_text(log)
    return parse(log)


def native_passes(bundle, module, setting):
    path = RESULTS / f"{module}-native-{setting}.json"
    if not path.exists():
        path.write_text(json.dumps(run_cases(bundle, module, "native", []), indent=1))
    passes = [case for case, (outcome, _) in json.loads(path.read_text()).items()
              if outcome == "passed"]
    if not passes:
        sys.exit(f"No case of {module} passes natively; see {RESULTS}/{module}-native.log")
    return passes


def enclave_failures(bundle, module, cases, only_failed):
    path = RESULTS / f"{module}-failures.json"
    if only_failed and path.exists():
        cases = list(json.loads(path.read_text()))
    results = run_cases(bundle, module, "enclave", cases) if cases else {}
    failures = {case: results.get(case, ["failed", "it did not run"]) for case in cases
                if results.get(case, [None])[0] != "passed"}
    path.write_text(json.dumps(failures, indent=1))
    return failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=MODULES, metavar="MODULE")
    parser.add_argument("--jobs", type=int, default=2, help="how many guests run at once")
    parser.add_argument("--failed", action="store_true", help="run only the last run's failures")
    arguments = parser.parse_args()
    bundle = root("cpython")
    setting = fingerprint(dorami("bundle", "--check", bundle, "--json").stdout, DEPS / "Image",
                          HERE / "guest.sh", *SCRIPTS)
    RESULTS.mkdir(exist_ok=True)

    def compare(module):
        cases = native_passes(bundle, module, setting)
        failures = enclave_failures(bundle, module, cases, arguments.failed)
        print(f"{module}: {len(cases) - len(failures)} of {len(cases)}", *(
            f"  {outcome} {case}: {(details.strip().splitlines() or [''])[-1][:150]}"
            for case, (outcome, details) in failures.items()), sep="\n", flush=True)
        return len(cases) - len(failures), len(cases)

    with ThreadPoolExecutor(arguments.jobs) as pool:
        passed, total = map(sum, zip(*pool.map(compare, arguments.modules)))
    print(f"{passed} of the {total} cases that pass natively pass in an enclave: "
          f"{100 * passed / total:.1f}%, and the target is {TARGET_PERCENT}%.")
    return 100 * passed < TARGET_PERCENT * total


if __name__ == "__main__":
    sys.exit(main())
