"""A planner for two-armed assembly robots.

What this module exports stays working from release to release. The packages below it may change.
"""

import importlib

TYPE_CHECKING = False  # Importing it would run a `typing.py` of the current folder under `python -m`.
if TYPE_CHECKING:
    from frida_studio.api import check, load, solve
    from frida_studio.errors import InputError, NoPlanError
    from frida_studio.model import Project
    from frida_studio.planning import Plan
    from frida_studio.solver import Progress

__all__ = ["InputError", "NoPlanError", "Plan", "Progress", "Project", "check", "load", "solve"]


def __getattr__(name: str) -> object:
    """The libraries are imported on first use, so that the commands can take charge of Ctrl-C before that."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("frida_studio.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
