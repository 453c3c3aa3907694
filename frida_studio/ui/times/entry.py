"""One time in a table, and what is said about it."""

from __future__ import annotations

from dataclasses import dataclass

from frida_studio.model import OUT_OF_REACH, Tool
from frida_studio.planning.analysis.cell.estimates import Estimate

_TOOLS = {Tool.GRIPPER: "gripper", Tool.SUCTION: "cup"}
NOT_YET = "There is no estimate until the project has been prepared. Clear any errors in Problems first."
NEVER_MADE = "The arm never makes this move: no task of the assembly takes it to both of these stations."


@dataclass(frozen=True)
class TimeEntry:
    measured_ms: int | None
    estimate_ms: int | None
    is_outdated: bool = False
    remark: str = ""

    def text(self) -> str:
        shown = self.estimate_ms if self.measured_ms is None else self.measured_ms
        if shown is None:
            return "…" if self.remark == NOT_YET else "–"
        return "⚠ " * self.is_outdated + ("out of reach" if shown == OUT_OF_REACH else f"{shown / 1000:g}")

    def as_typed(self) -> str:
        if self.measured_ms is None:
            return ""
        return "-1" if self.measured_ms == OUT_OF_REACH else f"{self.measured_ms / 1000}"

    def explanation(self) -> str:
        if self.measured_ms is None:
            said = "Estimated, in seconds. Type a measured time, or -1 for out of reach." * bool(self.estimate_ms)
        else:
            moved = " A station has moved since, so measure it again." * self.is_outdated
            estimate = f", {self.estimate_ms / 1000:g} s" if self.estimate_ms else ""
            said = f"Measured, in seconds.{moved} Delete goes back to the estimate{estimate}."
        return f"{said}\n{self.remark}".strip()


def real_entry(measured_ms: int | None, estimates: list[Estimate] | None, is_outdated: bool) -> TimeEntry:
    """The table entry for a real arm's move. `estimates` is None until they have been worked out."""
    if not estimates:
        return TimeEntry(measured_ms, None, is_outdated, NOT_YET if estimates is None else NEVER_MADE)
    by_tool = [f"{_TOOLS[each.tools[0]]} to {_TOOLS[each.tools[1]]} {each.time_ms / 1000:g} s" for each in estimates]
    remarks = [f"Estimates by tool: {', '.join(by_tool)}. A measured time replaces them all."] * (len(estimates) > 1)
    remarks.append("The search goes by this table. A plan's own times are those of its motion.")
    return TimeEntry(measured_ms, estimates[0].time_ms, is_outdated, "\n".join(remarks))
