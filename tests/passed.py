"""A pytest plugin for running the suite twice, with no test run again that has passed: `-p tests.passed`.

The second run takes all that the first did not pass, so also the cases that only the outside data lists.
"""

from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--note-passed", metavar="FILE", help="write the tests that pass to this file")
    parser.addoption("--leave-out", metavar="FILE", help="leave out the tests in this file")


def pytest_terminal_summary(terminalreporter, config):
    if file := config.getoption("--note-passed"):
        Path(file).write_text("\n".join(report.nodeid for report in terminalreporter.getreports("passed")), "utf-8")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if file := config.getoption("--leave-out"):
        passed = set(Path(file).read_text("utf-8").split("\n"))
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in passed])
        items[:] = [item for item in items if item.nodeid not in passed]
