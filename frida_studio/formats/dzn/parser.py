"""The part of MiniZinc's data syntax that the benchmark uses: numbers, sets, lists and tables."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from frida_studio.errors import InputError

MAX_SET_SIZE = 10_000
MAX_VALUES = 150_000
MAX_DIGITS = 12

Item = int | frozenset[int]
DznValue = Item | list[Item] | list[list[Item]]

_TOKEN = re.compile(
    r"\s*(?:%[^\n]*|/\*(?:.*?\*/|.*)|\Z|(-?[0-9]+(?:\.[0-9]+)?|[A-Za-z_][A-Za-z0-9_]*|\.\.|\S))", re.DOTALL
)
_END = ""


@dataclass(frozen=True)
class Assignment:
    name: str
    value: DznValue
    path: Path
    line: int


def parse(text: str, path: Path) -> Iterator[Assignment]:
    parser = _Parser(text, path)
    while parser.token != _END:
        yield parser.assignment()


class _Parser:
    def __init__(self, text: str, path: Path) -> None:
        self.text, self.path = text, path
        self.matches = _TOKEN.finditer(text)
        self.token, self.position = _END, 0
        self.line, self.counted_to = 1, 0
        self.values = 0
        self.name = ""
        self.advance()

    def advance(self) -> None:
        for match in self.matches:
            self.count(1 if match[1] is None else 0)
            if match[1]:
                self.token, self.position = match[1], match.start(1)
                return
        self.token = _END

    def count(self, values: int) -> None:
        self.values += values
        if self.values > MAX_VALUES:
            self.fail(f"the file holds more than the limit of {MAX_VALUES:,} values")

    def current_line(self) -> int:
        self.line += self.text.count("\n", self.counted_to, self.position)
        self.counted_to = self.position
        return self.line

    def fail(self, cause: str) -> NoReturn:
        within = f", in {self.name}" if self.name else ""
        raise InputError(f"{self.path}, line {self.current_line()}{within}: {cause}.")

    def expected(self, what: str) -> NoReturn:
        if self.token == _END:
            self.fail(f"the file ends where {what} should follow; it may have been cut off")
        self.fail(f"expected {what} but found {self.token[:20]!r}")

    def accept(self, token: str) -> bool:
        found = self.token == token
        if found:
            self.advance()
        return found

    def require(self, token: str, what: str | None = None) -> None:
        if not self.accept(token):
            self.expected(what or f"'{token}'")

    def assignment(self) -> Assignment:
        self.name = ""
        if not (self.token.isascii() and self.token.isidentifier()):
            self.expected("a name")
        self.name, line = self.token[:80], self.current_line()
        self.count(10)
        self.advance()
        self.require("=")
        value = self.value()
        if self.token != _END:
            self.require(";")
        return Assignment(self.name, value, self.path, line)

    def value(self) -> DznValue:
        if not self.accept("["):
            return self.item()
        if not self.accept("|"):
            return self.items("]")
        rows = []
        while not self.accept("]"):
            self.count(1)
            rows.append(self.items("|"))
        return [row for row in rows if row]

    def items(self, closing: str) -> list[Item]:
        found = []
        while not self.accept(closing):
            found.append(self.item())
            if self.token != closing:
                self.require(",", f"',' or '{closing}'")
        return found

    def item(self) -> Item:
        if self.accept("{"):
            self.count(1)
            members = set()
            while not self.accept("}"):
                members.add(self.number())
                if self.token != "}":
                    self.require(",", "',' or '}'")
            return frozenset(members)
        low = self.number()
        if not self.accept(".."):
            return low
        high = self.number()
        if high - low >= MAX_SET_SIZE:
            self.fail(f"the range {low}..{high} is longer than the limit of {MAX_SET_SIZE:,}")
        self.count(max(0, high - low))
        return frozenset(range(low, high + 1))

    def number(self) -> int:
        digits = self.token.removeprefix("-")
        if not (digits.isascii() and digits.isdigit()):
            self.expected("a whole number")
        if len(digits) > MAX_DIGITS:
            self.fail(f"a number has more than {MAX_DIGITS} digits")
        number = int(self.token)
        self.count(1)
        self.advance()
        return number
