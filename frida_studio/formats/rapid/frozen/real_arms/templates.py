"""The released templates for real arms: which they are, and the modules that they write."""

from __future__ import annotations

from pathlib import Path

from frida_studio.errors import InputError
from frida_studio.formats.rapid.site import SITE_MODULE

PREFIX = "arms_"
INCLUDED = ("rules.j2",)
"""The templates without the prefix that only those with it use."""
MODULES = {
    f"{PREFIX}{name.lower()}": f"Frida{name}" for name in ("Cycle", "Sync", "Paths", "Motion", "Hand", "Teaching")
}
"""The modules that each export replaces, by template."""
RULES_MODULE = "FridaRules"
"""The module for the process rules that order alone does not keep."""
KEEPS_RULES = "keeps the rules of the process"
"""The text by which a module shows that it keeps the process rules. An older template would drop them."""


def has_released_templates(own: Path | None) -> bool:
    """Whether the user's template folder has a template of the released program for real arms."""
    names = [path.name.lower() for path in own.glob("*") if path.is_file()] if own else []
    return any(name in INCLUDED or (name.startswith(PREFIX) and name.endswith(".j2")) for name in names)


def require_rules_kept(modules: dict[str, str], site: str) -> None:
    """Raise `InputError` if a module comes from a template that is older than the process rules."""
    by_name = {Path(name).stem: text for name, text in modules.items()} | {SITE_MODULE: site}
    for name in ("Cycle", "Sync", "Motion", "Hand", "Site"):
        if KEEPS_RULES not in by_name[f"Frida{name}"]:
            raise InputError(
                f"Your template arms_{name.lower()}.mod.j2 knows nothing of delays, machines, two hands, tools, "
                "positions or pockets, and would drop them. Copy the built-in one anew, and repeat your changes there."
            )
