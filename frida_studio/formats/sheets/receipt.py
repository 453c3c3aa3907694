"""What an import took for each arm and what it passed over, for the commands and the window to show."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from frida_studio.formats.sheets.files.rows import Book
from frida_studio.model import Arm


@dataclass(frozen=True)
class ReceiptEntry:
    subject: str
    value: str
    where: str
    detail: str = ""
    """For a median, its count and its spread."""


@dataclass
class Share:
    """What an import took for one arm."""

    summary: str = "nothing"
    sources: list[str] = field(default_factory=list)
    """For each table, how it was read and which place in the file said so."""
    entries: list[ReceiptEntry] = field(default_factory=list)


@dataclass
class Receipt:
    shares: dict[Arm, Share] = field(default_factory=lambda: {arm: Share() for arm in Arm})
    passed_over: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    meanings: list[str] = field(default_factory=list)
    """A sentence for each text whose meaning the user gave."""

    @classmethod
    def of(cls, book: Book) -> Receipt:
        cautions = [f"The file is not Unicode, and was read as {book.code_page}."] if book.code_page else []
        return cls(passed_over=list(book.unseen), cautions=cautions)

    def lines(self, most: int = 20) -> Iterator[str]:
        """The receipt as text. Of each arm's entries it shows the first `most`, and all that have a detail."""
        for arm, share in self.shares.items():
            yield f"{arm.capitalize()} arm: {share.summary}"
            yield from (f"  From {source}" for source in share.sources)
            shown = [entry for number, entry in enumerate(share.entries) if number < most or entry.detail]
            for entry in shown:
                yield f"    {entry.subject}: {entry.value}" + (f" ({entry.detail})" if entry.detail else "")
            if len(shown) < len(share.entries):
                yield f"    and {len(share.entries) - len(shown)} more"
        yield "Passed over:" if self.passed_over else "Nothing was passed over."
        yield from (f"  {line}" for line in self.passed_over)
        yield from self.meanings
        yield from self.cautions
