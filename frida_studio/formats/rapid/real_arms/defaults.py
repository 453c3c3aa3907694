"""What a kept site module lacks of a new one, as a module of its own. A released `FridaSite` so runs as it is."""

from __future__ import annotations

import re

from frida_studio.formats.rapid import lint

DEFAULTS_MODULE = "FridaDefaults"
_DECLARATION = re.compile(
    r"^[ \t]*(?:(?:PROC|FUNC \w+) (\w+).*?^[ \t]*END(?:PROC|FUNC)|(?:CONST|VAR|PERS) (?!wobjdata)\w+ (\w+)[^\n]*)\n",
    re.MULTILINE | re.DOTALL,
)


def lacking_declarations(fresh: str, kept: str, modules: list[str]) -> dict[str, str]:
    """By name, in their order: the fresh site module's text of all that the modules need and the kept one lacks.

    A work object is never among them, as it has to be taught.
    """
    offered = {match[1] or match[2]: match[0] for match in _DECLARATION.finditer(fresh)}
    found: list[str] = []
    while True:
        texts = [*modules, *(offered[name] for name in found)]
        needed = {name for text in texts for name in lint.undeclared(text, [*texts, kept])}
        if not (more := [name for name in offered if name in needed and name not in found]):
            return {name: text for name, text in offered.items() if name in found}
        found += more


def defaults_module(declarations: dict[str, str]) -> str:
    texts = sorted(declarations.values(), key=lambda text: text.count("\n") > 1)
    return (
        f"MODULE {DEFAULTS_MODULE}\n"
        "    ! What your FridaSite lacks. Each export replaces this module: move there what you want to change.\n"
        f"{''.join(texts)}ENDMODULE\n"
    )
