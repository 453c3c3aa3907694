"""Finding arms, stations and tasks by what a sheet calls them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from frida_studio.formats.sheets.grid import Row, folded, words_in
from frida_studio.model import Arm
from frida_studio.planning.words import listed, nearest

_ARMS = {word: arm for arm in Arm for word in (arm.value, arm[0], f"{arm} arm", f"t_rob_{arm[0]}", f"rob_{arm[0]}")}


def arms_in(caption: str) -> list[Arm]:
    """As in "Left arm" or "T_ROB_L"."""
    return [arm for arm in Arm if arm in words_in(caption) or f"rob_{arm[0]}" in folded(caption)]


def arm_in(row: Row, text: str) -> Arm:
    if folded(text) not in _ARMS:
        row.fail(
            f"'{text[:40]}' is no arm: write left or right." if text else "the arm is missing: write left or right."
        )
    return _ARMS[folded(text)]


class Directory:
    """Ids and names both serve, in any letter case; an exact id goes first, and then an exact name."""

    def __init__(self, noun: str, names: Mapping[str, str]) -> None:
        self.noun, self.names = noun, names
        self._ids: dict[str, list[str]] = defaultdict(list)
        for id, name in names.items():
            for key in {folded(id), folded(name)}:
                self._ids[key].append(id)

    def knows(self, text: str) -> bool:
        return folded(text) in self._ids

    def _matches(self, text: str) -> list[str]:
        alike = self._ids.get(folded(text), [])
        return [text] if text in self.names else [id for id in alike if self.names[id] == text] or alike

    def find(self, row: Row, text: str) -> str:
        matches = self._matches(text)
        if not text:
            row.fail(f"the {self.noun} is missing.")
        if not matches:
            row.fail(f"there is no {self.noun} '{text[:80]}'.{nearest(text, [*self.names, *self.names.values()])}")
        if len(matches) > 1:
            row.fail(f"several {self.noun}s are called '{text}'. Write one of their ids: {listed(matches)}.")
        return matches[0]

    def label(self, id: str) -> str:
        """The name where that finds it again, or else the id."""
        return self.names[id] if self._ids[folded(self.names[id])] == [id] and self.names[id].strip() else id
