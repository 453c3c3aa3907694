"""A move as the solver sees it in any collision mode: a time and interference zones for each segment."""

from __future__ import annotations

from typing import NamedTuple


class Stretch(NamedTuple):
    """A segment of a move, and the interference zones that the arm holds during it."""

    time_ms: int
    zones: int
    from_rest: bool = True
    """Whether it starts at a stop point, where the arm can be held.

    If not, its zones are among those of the segment before.
    """


class Leg(NamedTuple):
    """The move from the end of one visit's work to the start of the next. It has one waiting point."""

    before: tuple[Stretch, ...]
    waiting: int
    after: tuple[Stretch, ...] = ()
    """The segments after the waiting point. The last includes settling; without any, the arm settles while it waits."""

    @property
    def after_ms(self) -> int:
        return sum(stretch.time_ms for stretch in self.after)
