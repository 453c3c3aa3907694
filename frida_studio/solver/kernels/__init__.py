"""The inner loop of local search: plain Python over arrays, which `compiled` also hands to numba.

Construction runs the same functions uncompiled, so nothing here imports numba. A kernel allocates nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Callable[..., Any]] = []


def kernel(function: Function) -> Function:
    KERNELS.append(function)
    return function
