"""The problems list as the window shows it: one short line for each cause, with its details apart."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

from frida_studio.planning.explaining.issue import Issue, Miss

SHORT_LINE = 90
"""A first sentence of more characters is cut at its colon, if it has one."""
_SENTENCE_END = re.compile(r"(?<=.{15}\.) (?=[A-Z'])")
_POCKET = re.compile(r"the pocket in row \d+, column \d+( of layer \d+)?")


@dataclass(frozen=True)
class RootCause:
    issues: tuple[Issue, ...]
    """All that it gives rise to, errors first."""

    @property
    def key(self) -> Hashable:
        """Equal for the same cause in an edited project."""
        return _key(self.issues[0])

    @property
    def blocks(self) -> bool:
        return self.issues[0].blocks

    @property
    def stations(self) -> frozenset[str]:
        """Those that it puts out of reach. A station that the other arm can serve is not."""
        return self.key if isinstance(self.key, frozenset) else frozenset()

    @property
    def _leading(self) -> list[Issue]:
        """The errors or, if there are none, the warnings."""
        return [issue for issue in self.issues if issue.blocks is self.blocks]

    @cached_property
    def misses(self) -> tuple[Miss, ...]:
        return tuple(dict.fromkeys(miss for issue in self._leading for miss in issue.misses))

    @property
    def subjects(self) -> tuple[str, ...]:
        """What a click selects. For a lack of reach, that is the station and what is in the way of the nearest miss."""
        first = self.issues[0]
        if not (first.headline and first.misses):
            return first.subjects
        refusal = first.misses[0].refusal
        blamed = [refusal.contact.id] if refusal and refusal.contact and refusal.contact.id else []
        return tuple(dict.fromkeys([first.misses[0].station, *blamed]))

    @cached_property
    def headline(self) -> str:
        first = self.issues[0]
        if first.headline:
            return first.headline
        line = _sentences(first)[0]
        start, colon, _ = line.partition(": ")
        return f"{start}." if colon and len(line) > SHORT_LINE else line

    @cached_property
    def details(self) -> str:
        """Each sentence once. A pocket is not numbered, as the 3D view shows it."""
        sentences = dict.fromkeys(sentence for issue in self._leading for sentence in _sentences(issue))
        return " ".join(sentence for sentence in sentences if not self.headline.startswith(sentence[:-1]))


def causes_of(issues: Iterable[Issue]) -> list[RootCause]:
    """Issues about the same stations being out of reach have one cause, and any other issue has its own."""
    groups: dict[Hashable, list[Issue]] = {}
    for issue in sorted(issues, key=lambda issue: not issue.blocks):
        stations = {miss.station for miss in issue.misses}
        is_covered = bool(stations) and not issue.blocks
        errors = (
            key for key, own in groups.items() if own[0].blocks and own[0].headline and isinstance(key, frozenset)
        )
        key = next((key for key in errors if is_covered and stations <= key), _key(issue))
        groups.setdefault(key, []).append(issue)
    return [RootCause(tuple(group)) for group in groups.values()]


def _key(issue: Issue) -> Hashable:
    """The stations that no arm reaches; the arm and station of a warning about one arm; or else the message."""
    if issue.blocks or issue.headline:
        return frozenset(miss.station for miss in issue.misses) or issue.message
    return tuple((miss.arm, miss.station) for miss in issue.misses) or issue.message


def _sentences(issue: Issue) -> list[str]:
    return _SENTENCE_END.split(_POCKET.sub("an outer pocket", issue.message).strip())
