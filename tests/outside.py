"""The one way to data that is kept outside this repository. A test that asks for what is absent is skipped."""

import os
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "shared"
VARIABLES = {"irb14000": "IRB14000_DATA", "yumi": "YUMI_DATA"}
"""Each names another place for one of its folders."""
HIDE = "FRIDA_HIDE_DATA"
"""With this variable set to 1, the tests run as in a clone that has nothing beside it."""


def _place(name: str) -> Path:
    first, _, rest = name.partition("/")
    elsewhere = os.environ.get(VARIABLES[first]) if first in VARIABLES else None
    return Path(elsewhere or FOLDER / first) / rest


def _is_hidden() -> bool:
    return os.environ.get(HIDE, "") not in ("", "0")


def has(name: str) -> bool:
    """For listing a test's parameters. A test itself calls `path`, so that it never passes on less than it should."""
    return not _is_hidden() and _place(name).exists()


def path(name: str) -> Path:
    """A file or folder, such as "cases/detour.frida". Where it is absent, this skips the test, fixture or module."""
    __tracebackhide__ = True
    if not has(name):
        cause = f"is hidden by {HIDE}" if _is_hidden() else f"is not at {_place(name)}"
        pytest.skip(f"the outside data '{name}' {cause}", allow_module_level=True)
    return _place(name)
