"""RAPID for both arms, kept safe by order and not by the clock."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from frida_studio.formats.rapid.folder import Export, prepare_export

__all__ = ["Export", "prepare_export"]


def __getattr__(name: str) -> object:
    """On first use, as the process that fills templates would take ten times as long to start with the planner."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.folder"), name)
