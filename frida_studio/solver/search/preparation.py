"""Applying the time limit and a request to stop to the precomputation before the search."""

from __future__ import annotations

import math
import threading
import time

from frida_studio.errors import NoPlanError, StoppedError
from frida_studio.planning import Settings
from frida_studio.watch import Watch, unwatched

GRACE_S = 1.0
"""A preparation may overrun the time limit by this much."""
BRIEF_S = 0.5
"""A stop is ignored for so long, so that a quick first plan is still given. No shorter step is extrapolated."""
SURE_FACTOR = 1.5
"""A step is refused beforehand only if it seems to need this many times what is left."""


class Preparation:
    """A `Watch` that raises `NoPlanError` on a stop, and as soon as it is clear that the time limit is too short."""

    def __init__(
        self, settings: Settings, stop: threading.Event | None, show: Watch = unwatched, started: float | None = None
    ) -> None:
        self.started = time.monotonic() if started is None else started
        self._limit_s = math.inf if settings.work_limit else settings.time_limit_s
        self._stop, self._show = stop, show
        self._subject, self._subject_began_s = "", 0.0

    def __call__(self, subject: str, share: float) -> None:
        elapsed_s = time.monotonic() - self.started
        if subject != self._subject:
            self._subject, self._subject_began_s = subject, elapsed_s
        self._show(subject, share)
        if self._stop and self._stop.is_set() and elapsed_s > BRIEF_S:
            raise StoppedError
        spent_s = elapsed_s - self._subject_began_s
        self.expect(spent_s * (1 - share) / share if share and spent_s > BRIEF_S else 0, SURE_FACTOR)

    def expect(self, to_come_s: float, doubt: float = 1) -> None:
        """Refuse if so many more seconds of preparing would break the time limit."""
        elapsed_s = time.monotonic() - self.started
        if elapsed_s + to_come_s / doubt > self._limit_s + GRACE_S:
            needed_s = elapsed_s + to_come_s
            raise NoPlanError(
                f"The time limit of {self._limit_s:g} s is too short for this project: preparing it, up to the "
                f"{self._subject}, takes an estimated {needed_s:.1f} s. Allow at least {math.ceil(2 * needed_s)} s.",
                impossible=False,
            )
