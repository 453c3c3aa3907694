"""How much searching is left: seconds or, for a run that must repeat exactly, units of work."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

NEGLIGIBLE = 1e-9
"""A budget with no more than this left is over. As a work limit, it gives the first plan and no search."""


class OutOfBudgetError(Exception):
    """Ends work that has no partial result, such as building a model."""


class Budget:
    """What one worker may spend. Work spent from a `part` also counts against the whole."""

    def __init__(
        self, limit: float, counts_work: bool, stopped: Callable[[], bool], whole: Budget | None = None
    ) -> None:
        self.limit, self.counts_work, self.stopped = limit, counts_work, stopped
        self._whole = whole
        self._work = 0.0
        self._started = time.monotonic()

    @property
    def used(self) -> float:
        return self._work if self.counts_work else time.monotonic() - self._started

    @property
    def left(self) -> float:
        return max(0.0, self.limit - self.used)

    @property
    def is_over(self) -> bool:
        return self.left <= NEGLIGIBLE or self.stopped()

    def spend(self, work: float) -> None:
        self._work += work
        if self._whole:
            self._whole.spend(work)

    def part(self, limit: float, until: Callable[[], bool] = lambda: False) -> Budget:
        return Budget(min(limit, self.left), self.counts_work, lambda: self.stopped() or until(), self)

    def require(self) -> None:
        if self.is_over:
            raise OutOfBudgetError

    @contextmanager
    def enforced(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Interrupt a library's search once the budget is over. An early interrupt is lost, so it is repeated."""
        done = threading.Event()

        def pass_on_stop() -> None:
            while not done.wait(0.02):
                if self.is_over:
                    interrupt()

        watcher = threading.Thread(target=pass_on_stop, name="frida-stop")
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def watch(self, subject: str, share: float) -> None:
        """`require`, in the shape of a `Watch`."""
        self.require()
