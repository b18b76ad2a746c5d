"""Runs in the guest: lists the cases of one of CPython's test modules, or runs those named.

Usage: cpython_cases.py MODULE [CASE]... Each report is a line "@@ OUTCOME CASE DETAILS_AS_JSON".
"""
import importlib
import json
import os
import sys
import tempfile
import unittest

from test import support

CHANNEL = os.dup(1)
PROCESS = os.getpid()


def report(outcome, case, details=""):
    if os.getpid() == PROCESS:
        os.write(CHANNEL, f"\n@@ {outcome} {case.id()} {json.dumps(details)}\n".encode())


class Result(unittest.TestResult):
    def startTest(self, case):
        report("started", case)

    def addSuccess(self, case):
        report("passed", case)

    def addExpectedFailure(self, case, error):
        report("passed", case)

    def addSkip(self, case, reason):
        if not hasattr(case, "test_case"):  # that is, unless only a part of the case was skipped
            report("skipped", case, reason)

    def addError(self, case, error):
        report("failed", case, self._exc_info_to_string(error, case))

    def addSubTest(self, case, part, error):
        if error:
            self.addError(case, error)

    addFailure = addError


def cases_in(suite):
    for item in suite:
        yield from cases_in(item) if isinstance(item, unittest.TestSuite) else [item]


def main(module, *wanted):
    # As CPython's own runner does by default: no outside network, and nothing very large or slow.
    support.use_resources = []
    support.verbose = 0
    os.chdir(tempfile.mkdtemp())
    cases = cases_in(unittest.defaultTestLoader.loadTestsFromModule(
        importlib.import_module(f"test.test_{module}")))
    if wanted:
        unittest.TestSuite(case for case in cases if case.id() in wanted).run(Result())
    else:
        for case in cases:
            report("listed", case)


main(*sys.argv[1:])
