"""Turns what a sheet leaves open into the flags that settle it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from frida_studio.errors import InputError
from frida_studio.formats.sheets.wording.glossary import NOTE, MeaningNeededError
from frida_studio.formats.sheets.wording.statements import ArmNeededError, UnitNeededError

MAX_QUESTIONS = 12


@contextmanager
def advising_flags() -> Iterator[None]:
    try:
        yield
    except UnitNeededError as error:
        raise InputError(f"{error} Add --unit s or --unit ms.") from error
    except ArmNeededError as error:
        raise InputError(f"{error} Add --arm left or --arm right.") from error
    except MeaningNeededError as error:
        asked = error.questions[:MAX_QUESTIONS]
        flags = "; ".join(
            f'--read "{each.typed}=MEANING" with {" | ".join(each.choices)} ({each.place})' for each in asked
        )
        note = f" '{NOTE}' has the text passed over." if any(NOTE in each.choices for each in asked) else ""
        raise InputError(f"{error} Say what is meant: add {flags}.{note}") from error
