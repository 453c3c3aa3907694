"""The configuration file that declares a program's signals."""

from __future__ import annotations

import re
from pathlib import Path

from frida_studio.formats.rapid.real_arms.rules import Rules
from frida_studio.formats.text import read_text
from frida_studio.model.export import Signals

SIGNALS_FILE = "EIO.cfg"
_AS_EXPORTED = re.compile(r'EIO:CFG_[\d.:]+\s+#\s+EIO_SIGNAL:(\s+-Name "\w+" -SignalType "D[IO]" -Access "ALL")*\s*')


def signals_of(signals: Signals, rules: Rules) -> list[tuple[str, bool]]:
    """Each signal that the program uses, and whether it is an input."""
    found = [(name, role in ("start", "stop")) for role, name in signals if not role.startswith("machine_")]
    found += [pair for machine in rules.machines for pair in ((machine.start, False), (machine.done, True))]
    return [(name, is_input) for name, is_input in found if name]


def is_users_own(path: Path) -> bool:
    """Whether there is a file with more in it than an export writes, such as the signals' devices."""
    return path.is_file() and not _AS_EXPORTED.fullmatch(read_text(path))
