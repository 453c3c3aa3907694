"""Finding stations and tasks by what a sheet calls them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches

from frida_studio.formats.sheets.files.rows import Row, folded
from frida_studio.planning.words import listed, nearest


class Directory:
    """Finds stations or tasks by id or name, in any letter case. An exact id goes first, and then an exact name."""

    def __init__(self, noun: str, names: Mapping[str, str]) -> None:
        self.noun, self.names = noun, names
        self._ids: dict[str, list[str]] = defaultdict(list)
        for id, name in names.items():
            for key in {folded(id), folded(name)}:
                self._ids[key].append(id)

    def knows(self, text: str) -> bool:
        return folded(text) in self._ids

    def resembles(self, text: str) -> bool:
        """Whether it is one of the names, or could be one that is misspelt."""
        return bool(get_close_matches(folded(text)[:200], self._ids, n=1, cutoff=0.75))

    def are_one(self, text: str, other: str) -> bool:
        return bool(set(self.matches(text)) & set(self.matches(other)))

    def hint(self, text: str) -> str:
        return nearest(text, [*self.names, *self.names.values()])

    def matches(self, text: str) -> list[str]:
        alike = self._ids.get(folded(text), [])
        return [text] if text in self.names else [id for id in alike if self.names[id] == text] or alike

    def find(self, row: Row, text: str) -> str:
        matches = self.matches(text)
        if not text:
            row.fail(f"the {self.noun} is missing.")
        if not matches:
            row.fail(f"there is no {self.noun} '{text[:80]}'.{self.hint(text)}")
        if len(matches) > 1:
            row.fail(f"several {self.noun}s are called '{text}'. Write one of their ids: {listed(matches)}.")
        return matches[0]

    def label(self, id: str) -> str:
        """The name where that finds it again, or else the id."""
        return self.names[id] if self._ids[folded(self.names[id])] == [id] and self.names[id].strip() else id
